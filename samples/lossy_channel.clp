% A sender that retries over a lossy channel
%
% N messages are left to send, and the channel has lost L so far. It may lose
% any attempt, but not all of them. Delivery is possible only now and then, so
% weak fairness would not be enough.

:- integers.

% State: s(Phase, N, L)
initial(s(ready, N, 0)) :- N >= 0.

delivers(s(sent, N, L), s(ready, N - 1, L)).

t(s(ready, N, L), s(sent, N, L)) :- N > 0.
t(s(sent, N, L), s(ready, N, L + 1)).
t(S, T) :- delivers(S, T).
t(s(ready, 0, L), s(ready, 0, L)).

:- strongly_fair(delivers).

elem(s(ready, 0, _), done).
elem(s(_, _, L), few_losses) :- L =< 3.

% delivery: every fair run gets all its messages through.
% settles: and from then on it is done for good.
% reliable: fails, since fairness sets no bound on the losses.
property(delivery, af(done)).
property(settles, ltl(eventually(always(done)))).
property(reliable, ag(few_losses)).
