//! From a file or a stream, compressed or not, to a text.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::language::syntax::{self, limits::FILE_BYTES};
use flate2::read::MultiGzDecoder;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

const GZIP: [u8; 2] = [0x1f, 0x8b];

pub(crate) fn read(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    match path.extension().filter(|extension| *extension == "gz").map(|_| std::fs::File::open(path))
    {
        Some(Ok(file)) if path.is_file() => read_stream(&path.to_string_lossy(), file),
        _ => syntax::read_file(path),
    }
}

/// The limit on a file's size holds before and after it is unpacked.
pub(crate) fn read_stream(name: &str, stream: impl Read) -> Result<Arc<Source>, Diagnostic> {
    let unreadable = |cause: String| Diagnostic::error(format!("cannot read `{name}`: {cause}"));
    let mut bytes = start_of(stream).map_err(|error| unreadable(error.to_string()))?;
    if bytes.starts_with(&GZIP) && bytes.len() <= FILE_BYTES {
        bytes = start_of(MultiGzDecoder::new(&bytes[..]))
            .map_err(|error| unreadable(format!("its gzip data is damaged ({error})")))?;
    }
    syntax::decode(name, &bytes)
}

/// Enough to tell whether it is too long.
fn start_of(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}
