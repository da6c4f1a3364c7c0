% The sleeping barber, with any number of customers
%
% K is where the barber is in his round. Barber, Chair and Open are the signals
% that he is free, that a customer has sat down and that the door is open. W
% customers wait and X are being served.

% State: s(K, Barber, Chair, Open, W, X)
initial(s(ready, 0, 0, 0, N, 0)) :- N >= 1.

t(s(K, Barber, Chair, Open, W, X),
  s(K, NextBarber, NextChair, Open, NextW, NextX)) :-
    W >= 1, Barber >= 1, NextW = W - 1, NextX = X + 1, NextBarber = Barber - 1,
    NextChair = Chair + 1.
t(s(K, Barber, Chair, Open, W, X),
  s(K, Barber, Chair, NextOpen, NextW, NextX)) :-
    X >= 1, Open >= 1, NextX = X - 1, NextW = W + 1, NextOpen = Open - 1.
t(s(ready, Barber, Chair, Open, W, X),
  s(seated, NextBarber, Chair, Open, W, X)) :-
    NextBarber = Barber + 1.
t(s(seated, Barber, Chair, Open, W, X),
  s(cut, Barber, NextChair, Open, W, X)) :-
    Chair >= 1, NextChair = Chair - 1.
t(s(cut, Barber, Chair, Open, W, X),
  s(waiting, Barber, Chair, NextOpen, W, X)) :-
    NextOpen = Open + 1.
t(s(waiting, Barber, Chair, Open, W, X), s(ready, Barber, Chair, Open, W, X)) :-
    Open = 0.

elem(s(_, Barber, _, _, _, _), unsafe) :- Barber >= 2.
elem(s(_, _, Chair, _, _, _), unsafe) :- Chair >= 2.
elem(s(_, _, _, Open, _, _), unsafe) :- Open >= 2.

% safety: no signal is ever raised twice.
property(safety, not(ef(unsafe))).
