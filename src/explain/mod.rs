//! The teaching views: steps, trees, reasons, plots and the exported page.
