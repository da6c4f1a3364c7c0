% A producer and a consumer with two queues
%
% The producer is idle or sending (K). P counts the items produced and C those
% consumed; Q1 and Q2 are the lengths of the queues.

% State: s(K, P, C, Q1, Q2)
initial(s(idle, 0, 0, 0, 0)).

t(s(idle, P, C, Q1, Q2), s(sending, P, C, Q1, Q2)).
t(s(sending, P, C, Q1, Q2), s(idle, P, C, Q1, Q2)).
t(s(sending, P, C, Q1, Q2), s(sending, NextP, C, NextQ1, Q2)) :-
    NextP = P + 1, NextQ1 = Q1 + 1.
t(s(sending, P, C, Q1, Q2), s(sending, NextP, C, Q1, NextQ2)) :-
    NextP = P + 1, NextQ2 = Q2 + 1.
t(s(K, P, C, Q1, Q2), s(K, P, NextC, NextQ1, Q2)) :-
    Q1 >= 1, NextQ1 = Q1 - 1, NextC = C + 1.
t(s(K, P, C, Q1, Q2), s(K, P, NextC, Q1, NextQ2)) :-
    Q2 >= 1, NextQ2 = Q2 - 1, NextC = C + 1.

elem(s(_, P, C, _, _), unsafe) :- C > P.

% safety: no more is consumed than was produced.
property(safety, not(ef(unsafe))).
