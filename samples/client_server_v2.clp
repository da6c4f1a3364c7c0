% The same server, revoking access one by one
%
% The server is idle, serves a request for shared or exclusive access (Ss, Se),
% or grants it (Gs, Ge). X is 1 when exclusive access has been given out. Of the
% clients, N have no access, Ws and We wait, S share and E are exclusive.

% State: s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X)
initial(s(1, 0, 0, 0, 0, N, 0, 0, 0, 0, 0)) :- N >= 1.

t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(NextIdle, NextSs, Gs, Se, Ge, NextN, We, E, NextWs, S, X)) :-
    Idle >= 1, N >= 1, NextIdle = Idle - 1, NextSs = Ss + 1, NextN = N - 1,
    NextWs = Ws + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(NextIdle, Ss, Gs, NextSe, Ge, NextN, NextWe, E, Ws, S, X)) :-
    Idle >= 1, N >= 1, NextIdle = Idle - 1, NextSe = Se + 1, NextN = N - 1,
    NextWe = We + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(NextIdle, Ss, Gs, NextSe, Ge, N, NextWe, E, Ws, NextS, X)) :-
    Idle >= 1, S >= 1, NextIdle = Idle - 1, NextSe = Se + 1, NextS = S - 1,
    NextWe = We + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(Idle, NextSs, NextGs, Se, Ge, NextN, We, NextE, Ws, S, 0)) :-
    Ss >= 1, X = 1, E >= 1, NextSs = Ss - 1, NextGs = Gs + 1, NextE = E - 1,
    NextN = N + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(Idle, NextSs, NextGs, Se, Ge, N, We, E, Ws, S, X)) :-
    Ss >= 1, X = 0, NextSs = Ss - 1, NextGs = Gs + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(NextIdle, Ss, NextGs, Se, Ge, N, We, E, NextWs, NextS, X)) :-
    Gs >= 1, Ws >= 1, NextGs = Gs - 1, NextIdle = Idle + 1, NextWs = Ws - 1,
    NextS = S + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(Idle, Ss, Gs, Se, Ge, NextN, We, E, Ws, NextS, X)) :-
    Se >= 1, S >= 1, NextS = S - 1, NextN = N + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, _),
  s(Idle, Ss, Gs, Se, Ge, NextN, We, NextE, Ws, S, 0)) :-
    Se >= 1, E >= 1, NextE = E - 1, NextN = N + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, X),
  s(Idle, Ss, Gs, NextSe, NextGe, N, We, E, Ws, S, X)) :-
    Se >= 1, S = 0, E = 0, NextSe = Se - 1, NextGe = Ge + 1.
t(s(Idle, Ss, Gs, Se, Ge, N, We, E, Ws, S, _),
  s(NextIdle, Ss, Gs, Se, NextGe, N, NextWe, NextE, Ws, S, 1)) :-
    Ge >= 1, We >= 1, NextGe = Ge - 1, NextIdle = Idle + 1, NextWe = We - 1,
    NextE = E + 1.

elem(s(_, _, _, _, _, _, _, E, _, _, _), unsafe) :- E >= 2.
elem(s(_, _, _, _, _, _, _, E, _, S, _), unsafe) :- E >= 1, S >= 1.

% safety: a client with exclusive access is the only one with any.
property(safety, not(ef(unsafe))).
