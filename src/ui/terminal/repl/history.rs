//! The file that keeps what was typed.

use crate::ui::terminal::output;
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// `None` where history cannot be kept. The session then works without it.
pub(super) fn path() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("kripq");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// The editor neither reads nor extends a file that is not UTF-8. So each line that is not is
/// recoded, and read as it would be in a program.
pub(super) fn mend(path: &Path) {
    let Some(bytes) = std::fs::read(path).ok().filter(|bytes| str::from_utf8(bytes).is_err())
    else {
        return;
    };
    let recoded = |line| match str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    let text: String = bytes.split_inclusive(|byte| *byte == b'\n').map(recoded).collect();
    _ = path.canonicalize().and_then(|path| output::replace(&path, text.as_bytes()));
}
