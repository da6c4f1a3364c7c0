% The mortgage relation, which runs in any direction
%
% Try  :specialize mortgage(Debt, 3, 1/10, Payment, Balance)
% With the term and the rate known, what is left is linear. As a query,
% mortgage(1000, 3, 1/10, Payment, 0) finds the payment that clears the debt.

% mortgage(Debt, Periods, Rate, Payment, Balance): Balance is what remains of
% Debt after Periods payments, with interest at Rate before each.
mortgage(Debt, Periods, _, _, Balance) :- Periods = 0, Balance = Debt.
mortgage(Debt, Periods, Rate, Payment, Balance) :-
    Periods >= 1,
    NextDebt = Debt + Debt * Rate - Payment,
    NextPeriods = Periods - 1,
    mortgage(NextDebt, NextPeriods, Rate, Payment, Balance).
