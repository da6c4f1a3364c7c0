% A railway crossing
%
% A train passes a sensor, and reaches the crossing between Warn and Warn + 2
% later. It has left by Warn + 5. The gate starts to close at the sensor, takes
% at most Close to do so, and opens behind the train. X is the time since the
% sensor. `kripq when crossing.clp` gives the delays for which it is safe.
%
% Ever shorter delays could keep time from passing. So Beat is `tick` each time
% that the clock C has reached 1, and a fair run ticks for ever.

% State: s(Train, Gate, X, Warn, Close, Beat, C)
initial(s(far, open, 0, Warn, Close, tock, 0)) :- Warn > 0, Close > 0.

t(s(Train, Gate, X, Warn, Close, _, C),
  s(NextTrain, NextGate, NextX, Warn, Close, tock, C)) :-
    event(Warn, at(Train, Gate, X), at(NextTrain, NextGate, NextX)).
t(s(Train, Gate, X, Warn, Close, _, C),
  s(Train, Gate, X + D, Warn, Close, tock, C + D)) :-
    D > 0, train_may_stay(Train, X + D, Warn),
    gate_may_stay(Gate, X + D, Close).
t(s(Train, Gate, X, Warn, Close, _, C),
  s(Train, Gate, X, Warn, Close, tick, 0)) :-
    C >= 1.

event(_, at(far, open, _), at(near, closing, 0)).
event(_, at(Train, closing, X), at(Train, closed, X)).
event(Warn, at(near, Gate, X), at(inside, Gate, X)) :- X >= Warn.
event(_, at(inside, _, X), at(far, open, X)).

train_may_stay(far, _, _).
train_may_stay(near, X, Warn) :- X =< Warn + 2.
train_may_stay(inside, X, Warn) :- X =< Warn + 5.

gate_may_stay(closing, X, Close) :- X =< Close.
gate_may_stay(Gate, _, _) :- Gate \= closing.

elem(s(inside, Gate, _, _, _, _, _), unsafe) :- Gate \= closed.
elem(s(_, open, _, _, _, _, _), open).
elem(s(_, _, _, _, _, tick, _), tick).

:- fair(tick).

% safety: fails for some delays, with a train inside before the gate is closed.
% reopens: the gate never stays shut for good.
property(safety, ag(not(unsafe))).
property(reopens, ag(af(open))).
