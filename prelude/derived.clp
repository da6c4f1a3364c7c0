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
