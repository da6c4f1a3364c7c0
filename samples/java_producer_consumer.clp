% Java producers and consumers around one monitor
%
% C0 to C6 and P0 to P6 count the consumer and producer threads at each line; at
% line 3 they sleep in wait() until a notifyAll(). The one slot is Full or
% Empty, and the lock is Held or Free.

% State: s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty,
% Held, Free)
initial(s(N, 0, 0, 0, 0, 0, 0, M, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1)) :-
    N >= 1, M >= 1.

t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(NextC0, NextC1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty,
    Held, Free)) :-
    C0 >= 1, NextC0 = C0 - 1, NextC1 = C1 + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, NextC1, NextC2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    C1 >= 1, Free >= 1, NextC1 = C1 - 1, NextC2 = C2 + 1, NextFree = Free - 1,
    NextHeld = Held + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, NextC2, NextC3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    C2 >= 1, Empty >= 1, Held >= 1, NextC2 = C2 - 1, NextC3 = C3 + 1,
    NextHeld = Held - 1, NextFree = Free + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, NextC2, C3, NextC4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    C4 >= 1, Free >= 1, NextC4 = C4 - 1, NextC2 = C2 + 1, NextFree = Free - 1,
    NextHeld = Held + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, NextC2, C3, C4, NextC5, C6, P0, P1, P2, P3, P4, P5, P6, NextFull,
    NextEmpty, Held, Free)) :-
    C2 >= 1, Full >= 1, NextC2 = C2 - 1, NextC5 = C5 + 1, NextFull = Full - 1,
    NextEmpty = Empty + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, 0, NextC4, NextC5, NextC6, P0, P1, P2, 0, NextP4, P5, P6, Full,
    Empty, Held, Free)) :-
    C5 >= 1, NextC5 = C5 - 1, NextC6 = C6 + 1, NextC4 = C4 + C3,
    NextP4 = P4 + P3.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, NextC1, C2, C3, C4, C5, NextC6, P0, P1, P2, P3, P4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    C6 >= 1, Held >= 1, NextC6 = C6 - 1, NextC1 = C1 + 1, NextHeld = Held - 1,
    NextFree = Free + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, C3, C4, C5, C6, NextP0, NextP1, P2, P3, P4, P5, P6, Full, Empty,
    Held, Free)) :-
    P0 >= 1, NextP0 = P0 - 1, NextP1 = P1 + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, C3, C4, C5, C6, P0, NextP1, NextP2, P3, P4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    P1 >= 1, Free >= 1, NextP1 = P1 - 1, NextP2 = P2 + 1, NextFree = Free - 1,
    NextHeld = Held + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, C3, C4, C5, C6, P0, P1, NextP2, NextP3, P4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    P2 >= 1, Full >= 1, Held >= 1, NextP2 = P2 - 1, NextP3 = P3 + 1,
    NextHeld = Held - 1, NextFree = Free + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, C3, C4, C5, C6, P0, P1, NextP2, P3, NextP4, P5, P6, Full, Empty,
    NextHeld, NextFree)) :-
    P4 >= 1, Free >= 1, NextP4 = P4 - 1, NextP2 = P2 + 1, NextFree = Free - 1,
    NextHeld = Held + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, C3, C4, C5, C6, P0, P1, NextP2, P3, P4, NextP5, P6, NextFull,
    NextEmpty, Held, Free)) :-
    P2 >= 1, Empty >= 1, NextP2 = P2 - 1, NextP5 = P5 + 1,
    NextEmpty = Empty - 1, NextFull = Full + 1.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, 0, NextC4, C5, C6, P0, P1, P2, 0, NextP4, NextP5, NextP6, Full,
    Empty, Held, Free)) :-
    P5 >= 1, NextP5 = P5 - 1, NextP6 = P6 + 1, NextC4 = C4 + C3,
    NextP4 = P4 + P3.
t(s(C0, C1, C2, C3, C4, C5, C6, P0, P1, P2, P3, P4, P5, P6, Full, Empty, Held,
    Free),
  s(C0, C1, C2, C3, C4, C5, C6, P0, NextP1, P2, P3, P4, P5, NextP6, Full, Empty,
    NextHeld, NextFree)) :-
    P6 >= 1, Held >= 1, NextP6 = P6 - 1, NextP1 = P1 + 1, NextHeld = Held - 1,
    NextFree = Free + 1.

elem(s(C0, C1, C2, _, C4, C5, C6, P0, P1, P2, _, P4, P5, P6, _, _, _, _),
    unsafe) :-
    C0 = 0, C1 = 0, C2 = 0, C4 = 0, C5 = 0, C6 = 0, P0 = 0, P1 = 0, P2 = 0,
    P4 = 0, P5 = 0, P6 = 0.

% safety: the threads are never all asleep.
property(safety, not(ef(unsafe))).
