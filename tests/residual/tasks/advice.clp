% A small expert system. With the kind of day known, its rules collapse to a table.
plan(Day, Sky, Plan) :- sort_of_day(Day, Sort), sort_of_sky(Sky, Weather), proposal(Sort, Weather, Plan).
sort_of_day(mon, work). sort_of_day(tue, work). sort_of_day(wed, work).
sort_of_day(sat, free). sort_of_day(sun, free). sort_of_day(new_year, feast).
sort_of_sky(sunny, fine). sort_of_sky(rainy, foul). sort_of_sky(foggy, foul). sort_of_sky(windy, foul).
proposal(work, _, office).
proposal(free, fine, town). proposal(free, fine, hills).
proposal(free, foul, museum). proposal(free, foul, cinema).
proposal(feast, _, family).
proposal(feast, Weather, Plan) :- proposal(free, Weather, Plan).
