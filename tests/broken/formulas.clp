initial(s(0)).
elem(s(X), negative) :- X < 0.
property(safety, not(ef(negativ))).
property(safety, eu(negative)).
property(open, ef(Negative)).
property(typo, agg(negative)).
property(arrow, ag((negative -> af(negative)))).
property(rule, true) :- initial(_).
prop :- initial(X), \+ sat(X, ef(unheard_of)).
