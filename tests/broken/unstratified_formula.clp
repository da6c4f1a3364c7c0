t(a, b).
elem(X, good) :- sat(X, ax(fine)).
elem(X, fine) :- helper(X).
helper(X) :- elem(X, good).
