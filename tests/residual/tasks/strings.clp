% Matchers that know their pattern.
join([], L, L).
join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).

% The state is what has been seen of the pattern, and what is still to come.
within(Pattern, Text) :- advance(Text, seen([], Pattern)).
advance(_, seen(_, [])).
advance([C|Cs], State) :- shift(C, State, Next), advance(Cs, Next).
shift(C, seen(Front, [C|Back]), seen(Longer, Back)) :- join(Front, [C], Longer).
shift(C, seen(Front, [D|Back]), seen(Kept, Rest)) :-
    C \== D, join(Front, [C], Read), join(Kept, Dropped, Front), join(_, Kept, Read),
    join(Dropped, [D|Back], Rest).

by_joins(Pattern, Text) :- join(Start, _, Text), join(_, Pattern, Start).

accepts(empty, T, T).
accepts(char(C), [C|T], T).
accepts(or(A, _), S, T) :- accepts(A, S, T).
accepts(or(_, B), S, T) :- accepts(B, S, T).
accepts(cat(A, B), S, U) :- accepts(A, S, T), accepts(B, T, U).
accepts(star(_), T, T).
accepts(star(A), S, U) :- accepts(A, S, T), accepts(star(A), T, U).
