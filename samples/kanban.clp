% A production line of four cells, run by cards
%
% Each cell has N cards. In cell i, Ki cards are free, and each of the others is
% with a part: in the machine (Mi), sent back for rework (Bi) or finished (Oi).
% A part goes from cell 1 to cells 2 and 3 together, then to cell 4.

% State: s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N)
initial(s(0, 0, N, 0, 0, 0, N, 0, 0, 0, N, 0, 0, 0, N, 0, N)) :- N >= 1.

t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(NextM1, B1, NextK1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    K1 >= 1, NextK1 = K1 - 1, NextM1 = M1 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(NextM1, NextB1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    M1 >= 1, NextM1 = M1 - 1, NextB1 = B1 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(NextM1, NextB1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    B1 >= 1, NextB1 = B1 - 1, NextM1 = M1 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(NextM1, B1, K1, NextO1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    M1 >= 1, NextM1 = M1 - 1, NextO1 = O1 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, NextK1, NextO1, NextM2, B2, NextK2, O2, NextM3, B3, NextK3, O3, M4,
    B4, K4, O4, N)) :-
    O1 >= 1, K2 >= 1, K3 >= 1, NextO1 = O1 - 1, NextK1 = K1 + 1,
    NextK2 = K2 - 1, NextM2 = M2 + 1, NextK3 = K3 - 1, NextM3 = M3 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, NextM2, NextB2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    M2 >= 1, NextM2 = M2 - 1, NextB2 = B2 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, NextM2, NextB2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    B2 >= 1, NextB2 = B2 - 1, NextM2 = M2 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, NextM2, B2, K2, NextO2, M3, B3, K3, O3, M4, B4, K4, O4,
    N)) :-
    M2 >= 1, NextM2 = M2 - 1, NextO2 = O2 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, NextM3, NextB3, K3, O3, M4, B4, K4, O4,
    N)) :-
    M3 >= 1, NextM3 = M3 - 1, NextB3 = B3 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, NextM3, NextB3, K3, O3, M4, B4, K4, O4,
    N)) :-
    B3 >= 1, NextB3 = B3 - 1, NextM3 = M3 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, NextM3, B3, K3, NextO3, M4, B4, K4, O4,
    N)) :-
    M3 >= 1, NextM3 = M3 - 1, NextO3 = O3 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, NextK2, NextO2, M3, B3, NextK3, NextO3, NextM4, B4,
    NextK4, O4, N)) :-
    O2 >= 1, O3 >= 1, K4 >= 1, NextO2 = O2 - 1, NextK2 = K2 + 1,
    NextO3 = O3 - 1, NextK3 = K3 + 1, NextK4 = K4 - 1, NextM4 = M4 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, NextM4, NextB4, K4, O4,
    N)) :-
    M4 >= 1, NextM4 = M4 - 1, NextB4 = B4 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, NextM4, NextB4, K4, O4,
    N)) :-
    B4 >= 1, NextB4 = B4 - 1, NextM4 = M4 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, NextM4, B4, K4, NextO4,
    N)) :-
    M4 >= 1, NextM4 = M4 - 1, NextO4 = O4 + 1.
t(s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, K4, O4, N),
  s(M1, B1, K1, O1, M2, B2, K2, O2, M3, B3, K3, O3, M4, B4, NextK4, NextO4,
    N)) :-
    O4 >= 1, NextO4 = O4 - 1, NextK4 = K4 + 1.

elem(s(M1, B1, K1, O1, _, _, _, _, _, _, _, _, _, _, _, _, N), unsafe) :-
    M1 + B1 + K1 + O1 > N.
elem(s(_, _, _, _, M2, B2, K2, O2, _, _, _, _, _, _, _, _, N), unsafe) :-
    M2 + B2 + K2 + O2 > N.
elem(s(_, _, _, _, _, _, _, _, M3, B3, K3, O3, _, _, _, _, N), unsafe) :-
    M3 + B3 + K3 + O3 > N.
elem(s(_, _, _, _, _, _, _, _, _, _, _, _, M4, B4, K4, O4, N), unsafe) :-
    M4 + B4 + K4 + O4 > N.

% safety: no cell ever has more than N cards.
property(safety, not(ef(unsafe))).
