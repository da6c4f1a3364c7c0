% The Futurebus+ cache coherence protocol
%
% Any number of caches share one memory line. The state counts the caches that
% hold it in each way: invalid (I), shared (S), exclusive and unmodified or
% modified (Eu, Em). The rest are pending: to read or write (Pr, Pw), to hand a
% modified copy to a reader or a writer (Pmr, Pmw), or to share (Ps).
% The guards also say that no count is negative, which an operator may forget.

% State: s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps)
initial(s(N, 0, 0, 0, 0, 0, 0, 0, 0)) :- N >= 1.

t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(NextI, 0, 0, 0, NextPr, Pw, NextPmr, Pmw, NextPs)) :-
    I >= 1, Pw = 0, S >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pmr >= 0, Pmw >= 0,
    Ps >= 0, NextI = I - 1, NextPr = Pr + 1, NextPmr = Pmr + Em,
    NextPs = Ps + S + Eu.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(I, NextS, Eu, Em, 0, Pw, NextPmr, Pmw, Ps)) :-
    Pmr >= 1, I >= 0, S >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pw >= 0, Pmw >= 0,
    Ps >= 0, NextS = S + Pr + 1, NextPmr = Pmr - 1.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(I, NextS, Eu, Em, 0, Pw, Pmr, Pmw, 0)) :-
    Ps >= 1, I >= 0, S >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pw >= 0, Pmr >= 0,
    Pmw >= 0, NextS = S + Pr + Ps.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(I, NextS, Eu, Em, 0, Pw, Pmr, Pmw, Ps)) :-
    Pr >= 2, Ps = 0, Pmr = 0, I >= 0, S >= 0, Eu >= 0, Em >= 0, Pw >= 0,
    Pmw >= 0, NextS = S + Pr.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(I, S, NextEu, Em, 0, Pw, Pmr, Pmw, Ps)) :-
    Pr = 1, Ps = 0, Pmr = 0, I >= 0, S >= 0, Eu >= 0, Em >= 0, Pw >= 0,
    Pmw >= 0, NextEu = Eu + 1.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(NextI, 0, 0, 0, 0, NextPw, 0, NextPmw, 0)) :-
    I >= 1, Pw = 0, S >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pmr >= 0, Pmw >= 0,
    Ps >= 0, NextI = I + S + Eu + Pr + Pmr + Ps - 1, NextPw = Pw + 1,
    NextPmw = Pmw + Em.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(NextI, S, Eu, NextEm, Pr, 0, Pmr, NextPmw, Ps)) :-
    Pmw >= 1, I >= 0, S >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pw >= 0, Pmr >= 0,
    Ps >= 0, NextI = I + 1, NextEm = Em + Pw, NextPmw = Pmw - 1.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(I, S, Eu, NextEm, Pr, 0, Pmr, Pmw, Ps)) :-
    Pmw = 0, I >= 0, S >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pw >= 0, Pmr >= 0,
    Ps >= 0, NextEm = Em + Pw.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(I, S, NextEu, NextEm, Pr, Pw, Pmr, Pmw, Ps)) :-
    Eu >= 1, I >= 0, S >= 0, Em >= 0, Pr >= 0, Pw >= 0, Pmr >= 0, Pmw >= 0,
    Ps >= 0, NextEu = Eu - 1, NextEm = Em + 1.
t(s(I, S, Eu, Em, Pr, Pw, Pmr, Pmw, Ps),
  s(NextI, 0, Eu, NextEm, Pr, Pw, Pmr, Pmw, Ps)) :-
    S >= 1, I >= 0, Eu >= 0, Em >= 0, Pr >= 0, Pw >= 0, Pmr >= 0, Pmw >= 0,
    Ps >= 0, NextI = I + S - 1, NextEm = Em + 1.

elem(s(_, _, Eu, Em, _, _, _, _, _), unsafe) :- Eu + Em >= 2.
elem(s(_, S, Eu, Em, _, _, _, _, _), unsafe) :- S >= 1, Eu + Em >= 1.
elem(s(_, _, _, _, Pr, Pw, _, _, _), unsafe) :- Pr >= 1, Pw >= 1.
elem(s(_, _, _, _, _, Pw, _, _, _), unsafe) :- Pw >= 2.

% safety: an exclusive copy excludes shared and other exclusive ones, and a
% pending write excludes pending reads and other writes.
property(safety, not(ef(unsafe))).
