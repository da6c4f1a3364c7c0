% A server grants shared or exclusive access
%
% The server is idle, serves a request for shared or exclusive access (Ss, Se),
% or grants it (Gs, Ge). X and Nx say whether exclusive access has been given
% out. Of the clients, N have no access, Ws and We wait, S share and E are
% exclusive.
% The guards also say that no count is negative, which an operator may forget.

% State: s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E)
initial(s(1, 0, 0, 0, 0, 0, 1, N, 0, 0, 0, 0)) :- N >= 1.

t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(NextIdle, NextSs, Se, Gs, Ge, X, Nx, NextN, NextWs, We, S, E)) :-
    Idle >= 1, N >= 1, Ss >= 0, Se >= 0, Gs >= 0, Ge >= 0, X >= 0, Nx >= 0,
    Ws >= 0, We >= 0, S >= 0, E >= 0, NextIdle = Idle - 1, NextSs = Ss + 1,
    NextN = N - 1, NextWs = Ws + 1.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(NextIdle, Ss, NextSe, Gs, Ge, X, Nx, NextN, Ws, NextWe, S, E)) :-
    Idle >= 1, N >= 1, Ss >= 0, Se >= 0, Gs >= 0, Ge >= 0, X >= 0, Nx >= 0,
    Ws >= 0, We >= 0, S >= 0, E >= 0, NextIdle = Idle - 1, NextSe = Se + 1,
    NextN = N - 1, NextWe = We + 1.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(NextIdle, Ss, NextSe, Gs, Ge, X, Nx, N, Ws, NextWe, NextS, E)) :-
    Idle >= 1, S >= 1, Ss >= 0, Se >= 0, Gs >= 0, Ge >= 0, X >= 0, Nx >= 0,
    N >= 0, Ws >= 0, We >= 0, E >= 0, NextIdle = Idle - 1, NextSe = Se + 1,
    NextS = S - 1, NextWe = We + 1.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(Idle, NextSs, Se, NextGs, Ge, NextX, NextNx, NextN, Ws, We, S, NextE)) :-
    Ss >= 1, X >= 1, E >= 1, Idle >= 0, Se >= 0, Gs >= 0, Ge >= 0, Nx >= 0,
    N >= 0, Ws >= 0, We >= 0, S >= 0, NextSs = Ss - 1, NextGs = Gs + 1,
    NextX = X - 1, NextNx = Nx + 1, NextE = E - 1, NextN = N + 1.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(Idle, NextSs, Se, NextGs, Ge, X, Nx, N, Ws, We, S, E)) :-
    Ss >= 1, Nx >= 1, Idle >= 0, Se >= 0, Gs >= 0, Ge >= 0, X >= 0, N >= 0,
    Ws >= 0, We >= 0, S >= 0, E >= 0, NextSs = Ss - 1, NextGs = Gs + 1.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(Idle, Ss, NextSe, Gs, NextGe, X, Nx, NextN, Ws, We, 0, 0)) :-
    Se >= 1, Idle >= 0, Ss >= 0, Gs >= 0, Ge >= 0, X >= 0, Nx >= 0, N >= 0,
    Ws >= 0, We >= 0, S >= 0, E >= 0, NextSe = Se - 1, NextGe = Ge + 1,
    NextN = N + S + E.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(NextIdle, Ss, Se, NextGs, Ge, X, Nx, N, NextWs, We, NextS, E)) :-
    Gs >= 1, Ws >= 1, Idle >= 0, Ss >= 0, Se >= 0, Ge >= 0, X >= 0, Nx >= 0,
    N >= 0, We >= 0, S >= 0, E >= 0, NextGs = Gs - 1, NextIdle = Idle + 1,
    NextWs = Ws - 1, NextS = S + 1.
t(s(Idle, Ss, Se, Gs, Ge, X, Nx, N, Ws, We, S, E),
  s(NextIdle, Ss, Se, Gs, NextGe, NextX, 0, N, Ws, NextWe, S, NextE)) :-
    Ge >= 1, We >= 1, Idle >= 0, Ss >= 0, Se >= 0, Gs >= 0, X >= 0, Nx >= 0,
    N >= 0, Ws >= 0, S >= 0, E >= 0, NextGe = Ge - 1, NextIdle = Idle + 1,
    NextWe = We - 1, NextE = E + 1, NextX = X + Nx.

elem(s(_, _, _, _, _, _, _, _, _, _, _, E), unsafe) :- E >= 2.

% safety: at most one client has exclusive access.
property(safety, not(ef(unsafe))).
