len([a, b|T], N) :- N1 = N - 2, new1(N1, T).
new1(N, []) :- N = 0.
new1(N, [_|T]) :- N1 = N - 1, new1(N1, T).
