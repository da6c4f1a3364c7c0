//! Text tagged by role, for a front end to colour.
