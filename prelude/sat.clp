% The CTL interpreter: sat(X, F) holds when formula F is true in state X.
% Clauses 1 to 10 are the paper's. The model supplies t/2 and elem/2.

sat(X, F) :- elem(X, F).                                            % 1
sat(X, not(F)) :- \+ sat(X, F).                                     % 2
sat(X, and(F1, F2)) :- sat(X, F1), sat(X, F2).                      % 3
sat(X, ex(F)) :- t(X, Y), sat(Y, F).                                % 4
sat(X, eu(_, F2)) :- sat(X, F2).                                    % 5
sat(X, eu(F1, F2)) :- sat(X, F1), t(X, Y), sat(Y, eu(F1, F2)).      % 6
sat(X, af(F)) :- sat(X, F).                                         % 7

% ts(X, Ys) lists the successors of X; it is derived from t/2 unless the model
% defines it. The list must not be empty: in a deadlock, af(F) needs F itself.
sat(X, af(F)) :- ts(X, [Y|Ys]), sat_all([Y|Ys], af(F)).             % 8

% Where a transition leaves a value free, no list holds all the successors.
% The derived ts_infinite/1 holds in those states, and the derived ts/2 does not.
sat(X, af(F)) :- ts_infinite(X), forall(t(X, Y), sat(Y, af(F))).

sat(_, true).

sat_all([], _).                                                     % 9
sat_all([X|Xs], F) :- sat(X, F), sat_all(Xs, F).                    % 10
