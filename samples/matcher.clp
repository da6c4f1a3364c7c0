% A naive pattern matcher, with the pattern known
%
% Try  :specialize match([1, 1, 2], Text)
% The result is a matcher for that one pattern. Symbols are numbers, so that a
% mismatch is a constraint, which specialization can carry to the next attempt.

% match(Pattern, Text): Pattern occurs in Text.
match(Pattern, Text) :- scan(Pattern, Text, Pattern, Text).

% scan(Ps, Ts, Pattern, Start): Ps and Ts are what is left of the attempt to
% find Pattern at Start. After a mismatch, the next attempt starts one later.
scan([], _, _, _).
scan([P|Ps], [T|Ts], Pattern, Start) :- P =:= T, scan(Ps, Ts, Pattern, Start).
scan([P|_], [T|_], Pattern, [_|Next]) :-
    P =\= T, scan(Pattern, Next, Pattern, Next).
