% An interpreter of expressions, to compile away
%
% Try  :specialize run(fahrenheit, X, Y)
% and  :specialize run(triangle, X, Y)
% What is left is the arithmetic of the program, with no trace of its syntax.

% run(Name, X, Y): the function Name maps X to Y.
run(Name, X, Y) :- function(Name, Body), eval(Body, X, Y).

function(fahrenheit, plus(times(9/5, arg), num(32))).
function(absolute, if_less(arg, num(0), times(-1, arg), arg)).
function(triangle,
    if_less(arg, num(1),
        num(0),
        plus(arg, apply(triangle, plus(arg, num(-1)))))).

% eval(E, X, V): the expression E has the value V when the argument is X.
eval(num(N), _, N).
eval(arg, X, X).
eval(plus(A, B), X, V) :- eval(A, X, VA), eval(B, X, VB), V = VA + VB.
eval(times(K, A), X, V) :- eval(A, X, VA), V = K * VA.
eval(if_less(A, B, Then, _), X, V) :-
    eval(A, X, VA), eval(B, X, VB), VA < VB, eval(Then, X, V).
eval(if_less(A, B, _, Else), X, V) :-
    eval(A, X, VA), eval(B, X, VB), VA >= VB, eval(Else, X, V).
eval(apply(Name, A), X, V) :- eval(A, X, VA), run(Name, VA, V).
