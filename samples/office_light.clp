% A light that follows the people in an office
%
% The controller takes the office to be empty, or to hold a single person or
% multiple people (O), and switches the Light. C is how many people are really
% in it.

% State: s(O, Light, C)
initial(s(empty, off, 0)).

t(s(empty, _, C), s(single, on, NextC)) :- NextC = C + 1.
t(s(single, _, C), s(empty, off, NextC)) :- NextC = C - 1.
t(s(single, Light, C), s(multiple, Light, NextC)) :- NextC = C + 1.
t(s(multiple, Light, C), s(multiple, Light, NextC)) :- NextC = C + 1.
t(s(multiple, Light, C), s(multiple, Light, NextC)) :- C >= 3, NextC = C - 1.
t(s(multiple, Light, C), s(single, Light, NextC)) :- C = 2, NextC = C - 1.

elem(s(multiple, _, C), unsafe) :- C =< 1.
elem(s(empty, _, C), unsafe) :- C >= 2.
elem(s(single, _, C), unsafe) :- C >= 2.
elem(s(_, off, C), unsafe) :- C >= 1.

% safety: the light is never off with someone inside, and the controller says
% multiple exactly when there are two or more.
property(safety, not(ef(unsafe))).
