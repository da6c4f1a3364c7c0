run(fahrenheit, X, Y) :- 9*X = 5*Y - 160.
