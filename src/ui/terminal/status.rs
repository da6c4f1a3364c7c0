//! How a run ends.

use super::console::{self, Failure, Result};
use crate::check::Verdict;
use crate::session::Error;

/// How a run ended. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    #[default]
    Success,
    Unknown,
    Failure,
    BadInput,
}

impl Status {
    pub(super) fn code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Failure => 1,
            Status::BadInput => 2,
            Status::Unknown => 3,
        }
    }

    /// Tells the user of a failure, unless it is one that ends the program.
    pub(super) fn of(result: Result<Status>) -> std::io::Result<Status> {
        match result {
            Ok(status) => Ok(status),
            Err(Failure::Session(error)) => {
                console::report_error(&error);
                Ok(if matches!(error, Error::Input(_)) {
                    Status::BadInput
                } else {
                    Status::Unknown
                })
            }
            Err(Failure::Reported) => Ok(Status::Unknown),
            Err(Failure::Output(error)) => Err(error),
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Holds => Status::Success,
            Verdict::Fails => Status::Failure,
            Verdict::Unknown => Status::Unknown,
        }
    }
}
