% A power, with the exponent known
%
% Try  :specialize power(B, 4, P)
% The recursion and its tests are done once and for all. The products stay,
% since B is not known. With  :specialize power(2, 10, P)  only the answer does.

power(_, 0, 1).
power(B, N, P) :- N > 0, M is N - 1, power(B, M, Q), P is B * Q.
