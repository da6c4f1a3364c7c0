:- integer.
:- include('no such file.clp').
:- include(3).
:- op(700, xf, done).
?- p(1).
