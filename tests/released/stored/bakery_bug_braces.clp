:- use_module(library(clpq)).
:- dynamic(new10/2).
:- dynamic(new31/2).
:- dynamic(new33/2).
prop :- \+ negprop.
negprop :- {A = 0}, {B = 0}, new1(A, B).
new1(A, B) :- {A = 0}, {B = 0}, {NextA = 1}, new2(NextA, B).
new1(A, B) :- {A = 0}, {B = 0}, new3(A, A).
new2(A, B) :- {A = 1}, {B = 0}, \+ new4(A, B).
new2(A, B) :- {A = 1}, {B = 0}, new5(A, B).
new2(A, B) :- {A = 1}, {B = 0}, new6(A, A).
new3(A, B) :- {A = 0}, {B = 0}, {NextA = 1}, new7(NextA, B).
new3(A, B) :- {A = 0}, {B = 0}, new8(A, B).
new4(A, B) :- {A = 1}, {B = 0}, new9(A, B), new10(A, A).
new5(A, B) :- {A = 1}, {B = 0}, {NextA = 0}, new1(NextA, B).
new5(A, B) :- {A = 1}, {B = 0}, new11(A, A).
new6(A, B) :- {A = 1}, {B = 1}, \+ new10(A, B).
new7(A, B) :- {A = 1}, {B = 0}, \+ new12(A, B).
new7(A, B) :- {A = 1}, {B = 0}, new13(A, B).
new7(A, B) :- {A = 1}, {B = 0}, new14(A, B).
new8(A, B) :- {A = 0}, {B = 0}, {NextA = 1}, new14(NextA, B).
new8(A, B) :- {A = 0}, {B = 0}, {NextB = 0}, new1(A, NextB).
new9(A, B) :- {A = 1}, {B = 0}.
new11(A, B) :- {A = 1}, {B = 1}, {NextA = 0}, new15(NextA, B).
new12(A, B) :- {A = 1}, {B = 0}, new16(A, B), new17(A, B).
new13(A, B) :- {A = 1}, {B = 0}, {NextA = 0}, new3(NextA, B).
new13(A, B) :- {A = 1}, {B = 0}, new18(A, B).
new14(A, B) :- {A = 1}, {B = 0}, \+ new17(A, B).
new14(A, B) :- {A = 1}, {B = 0}, new18(A, B).
new14(A, B) :- {A = 1}, {B = 0}, {NextB = 0}, new2(A, NextB).
new15(A, B) :- {A = 0}, {B = 1}, {NextA = 2}, new19(NextA, B).
new15(A, B) :- {A = 0}, {B = 1}, new20(A, B).
new16(A, B) :- {A = 1}, {B = 0}.
new17(A, B) :- {A = 1}, {B = 0}, {NextB = 0}, new21(A, B), new4(A, NextB).
new18(A, B) :- {A = 1}, {B = 0}, {NextA = 0}, new8(NextA, B).
new18(A, B) :- {A = 1}, {B = 0}, {NextB = 0}, new5(A, NextB).
new19(A, B) :- {A = 2}, {B = 1}, \+ new22(A, B).
new19(A, B) :- {A = 2}, {B = 1}, new23(A, B).
new20(A, B) :- {A = 0}, {B = 1}, {NextA = 2}, new23(NextA, B).
new20(A, B) :- {A = 0}, {B = 1}, {NextB = 0}, new1(A, NextB).
new21(A, B) :- {A = 1}, {B = 0}.
new22(A, B) :- {A = 2}, {B = 1}, new24(A, B).
new23(A, B) :- {A = 2}, {B = 1}, \+ new24(A, B).
new23(A, B) :- {A = 2}, {B = 1}, {NextB = 0}, new25(A, NextB).
new24(A, B) :- {A = 2}, {B = 1}, {NextB = 0}, new26(A, NextB).
new25(A, B) :- {A >= 1}, {B = 0}, \+ new27(A, B).
new25(A, B) :- {A >= 1}, {B = 0}, new28(A, B).
new25(A, B) :- {A >= 1}, {B = 0}, new29(A, A).
new26(A, B) :- {A = 2}, {B = 0}, new30(A, B), new31(A, A).
new27(A, B) :- {A >= 1}, {B = 0}, new32(A, B), new33(A, A).
new28(A, B) :- {A >= 1}, {B = 0}, {NextA = 0}, new1(NextA, B).
new28(A, B) :- {A >= 1}, {B = 0}, new34(A, A).
new29(A, B) :- {A >= 1}, {B = A}, \+ new33(A, B).
new30(A, B) :- {A = 2}, {B = 0}.
new32(A, B) :- {A >= 1}, {B = 0}.
new34(A, B) :- {A >= 1}, {B = A}, {NextA = 0}, new35(NextA, B).
new35(A, B) :- {A = 0}, {B >= 1}, {NextA = B + 1}, new36(NextA, B).
new35(A, B) :- {A = 0}, {B >= 1}, new37(A, B).
new36(A, B) :- {A >= 2}, {B = A - 1}, \+ new38(A, B).
new36(A, B) :- {A >= 2}, {B = A - 1}, new39(A, B).
new37(A, B) :- {A = 0}, {B >= 1}, {NextA = B + 1}, new39(NextA, B).
new37(A, B) :- {A = 0}, {B >= 1}, {NextB = 0}, new1(A, NextB).
new38(A, B) :- {A >= 2}, {B = A - 1}, new40(A, B).
new39(A, B) :- {A >= 2}, {B = A - 1}, \+ new40(A, B).
new39(A, B) :- {A >= 2}, {B = A - 1}, {NextB = 0}, new25(A, NextB).
new40(A, B) :- {A >= 2}, {B = A - 1}, {NextB = 0}, new27(A, NextB).
