jammed :- jammed.
clear :- \+ jammed.
jammed :- (stalled ; \+ (clear, stalled)).
stalled.
