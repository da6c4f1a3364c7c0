% List concatenation, with one list known
%
% Try  :specialize append([a, b, c], Ys, Zs)
% The recursion over the known list is done once and for all. As a query,
% append(Xs, Ys, [a, b, c]) gives every way to split the list.

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
