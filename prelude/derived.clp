% The other CTL operators, in terms of not, and, ex, eu and af.

sat(X, false) :- sat(X, not(true)).
sat(X, or(F, _)) :- sat(X, F).
sat(X, or(_, G)) :- sat(X, G).
sat(X, implies(F, G)) :- sat(X, not(and(F, not(G)))).
sat(X, ax(F)) :- sat(X, not(ex(not(F)))).
sat(X, ef(F)) :- sat(X, eu(true, F)).
sat(X, eg(F)) :- sat(X, not(af(not(F)))).
sat(X, ag(F)) :- sat(X, not(ef(not(F)))).
sat(X, au(F, G)) :- sat(X, and(af(G), not(eu(not(G), and(not(F), not(G)))))).

% Equivalence, and weak until: F holds until G does, or else for ever.
% A program that defines one of these names itself does not get its clause.
sat(X, iff(F, G)) :- sat(X, and(implies(F, G), implies(G, F))).
sat(X, ew(F, G)) :- sat(X, or(eu(F, G), eg(F))).
sat(X, aw(F, G)) :- sat(X, not(eu(not(G), and(not(F), not(G))))).
