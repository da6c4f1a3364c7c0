//! Verdicts, traces, tables and diagnostics as text and JSON.
