prop :- \+ negprop.
negprop :- A = 0, B = 0, new1(A, B).
new1(A, B) :- A = 0, B = 0, NextA = 1, new2(NextA, B).
new1(A, B) :- A = 0, B = 0, NextB = 1, new3(A, NextB).
new2(A, B) :- A = 1, B = 0, new4(A, B).
new2(A, B) :- A = 1, B = 0, NextB = 2, new5(A, NextB).
new3(A, B) :- A = 0, B = 1, NextA = 2, new6(NextA, B).
new3(A, B) :- A = 0, B = 1, new7(A, B).
new4(A, B) :- A = 1, B = 0, NextA = 0, new1(NextA, B).
new4(A, B) :- A = 1, B = 0, NextB = 2, new8(A, NextB).
new5(A, B) :- A = 1, B = 2, new8(A, B).
new6(A, B) :- A = 2, B = 1, new9(A, B).
new7(A, B) :- A = 0, B = 1, NextA = 2, new9(NextA, B).
new7(A, B) :- A = 0, B = 1, NextB = 0, new1(A, NextB).
new8(A, B) :- A = 1, B = 2, NextA = 0, new10(NextA, B).
new9(A, B) :- A = 2, B = 1, NextB = 0, new11(A, NextB).
new10(A, B) :- A = 0, B = 2, NextA = 3, new12(NextA, B).
new10(A, B) :- A = 0, B = 2, new13(A, B).
new11(A, B) :- A = 2, B = 0, new14(A, B).
new11(A, B) :- A = 2, B = 0, NextB = 3, new15(A, NextB).
new12(A, B) :- A = 3, B = 2, new16(A, B).
new13(A, B) :- A = 0, B = 2, NextA = 3, new16(NextA, B).
new13(A, B) :- A = 0, B = 2, NextB = 0, new1(A, NextB).
new14(A, B) :- A = 2, B = 0, NextA = 0, new1(NextA, B).
new14(A, B) :- A = 2, B = 0, NextB = 3, new17(A, NextB).
new15(A, B) :- A = 2, B > 2, new18(A, B).
new15(A, B) :- A = 2, B >= 1, B < 2, new19(A, B).
new16(A, B) :- A = 3, B = 2, NextB = 0, new20(A, NextB).
new17(A, B) :- A = 2, B = 3, NextA = 0, new21(NextA, B).
new18(A, B) :- A = 2, B > 2, NextA = 0, new21(NextA, B).
new19(A, B) :- A = 2, B > 2, new22(A, B).
new19(A, B) :- A = 2, B >= 1, NextB = 0, new11(A, NextB).
new20(A, B) :- A >= 1, B = 0, new23(A, B).
new20(A, B) :- A >= 1, B = 0, NextB = A + 1, new24(A, NextB).
new21(A, B) :- A = 0, B >= 1, NextA = B + 1, new25(NextA, B).
new21(A, B) :- A = 0, B >= 1, new26(A, B).
new22(A, B) :- A = 2, B > 2.
new23(A, B) :- A >= 1, B = 0, NextA = 0, new1(NextA, B).
new23(A, B) :- A >= 1, B = 0, NextB = A + 1, new27(A, NextB).
new24(A, B) :- A >= 1, B = A + 1, new27(A, B).
new25(A, B) :- A >= 2, B = A - 1, new28(A, B).
new26(A, B) :- A = 0, B >= 1, NextA = B + 1, new28(NextA, B).
new26(A, B) :- A = 0, B >= 1, NextB = 0, new1(A, NextB).
new27(A, B) :- A >= 1, B = A + 1, NextA = 0, new21(NextA, B).
new28(A, B) :- A >= 2, B = A - 1, NextB = 0, new20(A, NextB).
