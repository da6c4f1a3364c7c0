initial(s(think)).
t(s(think), s(wait)).
t(s(wiat), s(think)).
