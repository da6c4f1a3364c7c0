% Jobs that share a processor and a disk
%
% Jobs think (Th), wait for or use the processor (Wc, Uc), are stopped (St), or
% wait for or use the disk (Wd, Ud). The disk is idle or busy (Di, Db); the
% processor is idle, busy or paused (Ci, Cb, Cp). An interrupt, Off or On, stops
% the running job and later resumes it.
% The guards also say that no count is negative, which an operator may forget.

% State: s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On)
initial(s(N, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 0)) :- N >= 1.

t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(NextTh, NextWc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On)) :-
    Th >= 1, Wc >= 0, NextTh = Th - 1, NextWc = Wc + 1.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(Th, NextWc, NextUc, St, Wd, Ud, Di, Db, NextCi, NextCb, Cp, Off, On)) :-
    Wc >= 1, Ci >= 1, Uc >= 0, Cb >= 0, NextWc = Wc - 1, NextUc = Uc + 1,
    NextCi = Ci - 1, NextCb = Cb + 1.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(NextTh, Wc, NextUc, St, Wd, Ud, Di, Db, NextCi, NextCb, Cp, Off, On)) :-
    Uc >= 1, Cb >= 1, Th >= 0, Ci >= 0, NextUc = Uc - 1, NextTh = Th + 1,
    NextCb = Cb - 1, NextCi = Ci + 1.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(Th, Wc, NextUc, St, NextWd, Ud, Di, Db, NextCi, NextCb, Cp, Off, On)) :-
    Uc >= 1, Cb >= 1, Wd >= 0, Ci >= 0, NextUc = Uc - 1, NextWd = Wd + 1,
    NextCb = Cb - 1, NextCi = Ci + 1.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(Th, Wc, Uc, St, NextWd, NextUd, NextDi, NextDb, Ci, Cb, Cp, Off, On)) :-
    Wd >= 1, Di >= 1, Ud >= 0, Db >= 0, NextWd = Wd - 1, NextUd = Ud + 1,
    NextDi = Di - 1, NextDb = Db + 1.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(Th, NextWc, Uc, St, Wd, NextUd, NextDi, NextDb, Ci, Cb, Cp, Off, On)) :-
    Ud >= 1, Db >= 1, Wc >= 0, Di >= 0, NextUd = Ud - 1, NextWc = Wc + 1,
    NextDb = Db - 1, NextDi = Di + 1.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(Th, Wc, 0, NextSt, Wd, Ud, Di, Db, NextCi, Cb, 0, NextOff, NextOn)) :-
    Off >= 1, Uc >= 0, St >= 0, Ci >= 0, Cp >= 0, On >= 0, NextOff = Off - 1,
    NextOn = On + 1, NextSt = St + Uc, NextCi = Ci + Cp.
t(s(Th, Wc, Uc, St, Wd, Ud, Di, Db, Ci, Cb, Cp, Off, On),
  s(Th, Wc, NextUc, 0, Wd, Ud, Di, Db, 0, Cb, NextCp, NextOff, NextOn)) :-
    On >= 1, Uc >= 0, St >= 0, Ci >= 0, Cp >= 0, Off >= 0, NextOn = On - 1,
    NextOff = Off + 1, NextUc = Uc + St, NextCp = Cp + Ci.

elem(s(_, _, Uc, _, _, _, _, _, _, _, _, _, _), unsafe) :- Uc >= 2.

% safety: at most one job uses the processor.
property(safety, not(ef(unsafe))).
