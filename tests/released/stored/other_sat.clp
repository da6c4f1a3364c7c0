% A sat/2 that has nothing to do with CTL.
sat(ann, chair).
sat(bob, floor).
false :- sat(ann, floor).
