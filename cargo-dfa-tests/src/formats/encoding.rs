//! Decodes the text files that people save.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::report::shell::Shell;
use crate::text::{code, printable};

/// Reads a file, or stdin for `-`, of at most `max_mib` MiB. Every line ends in `\n` alone.
pub(super) fn read(path: &Path, max_mib: usize, shell: &Shell) -> Result<String> {
    let limit = (max_mib as u64) << 20;
    let mut bytes = Vec::new();
    let length = if path == "-" {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    };
    match length {
        Ok(length) if length as u64 <= limit => {
            let (text, encoding) = decode(bytes)?;
            if encoding == WINDOWS_1252 {
                shell.note(format!("{}: {}", name(path), latin_1_guess(&text)));
            }
            Ok(text)
        }
        Ok(_) => Err(Error::usage(format!(
            "the file is past the limit of {max_mib} MiB"
        ))),
        Err(error) => Err(Error::usage(error).context("cannot read the file")),
    }
}

/// Works in place where it can, since a word list may be large.
fn decode(mut bytes: Vec<u8>) -> Result<(String, &'static Encoding)> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    let not_text =
        || Error::usage("the file is not text in UTF-8, UTF-16 or Latin-1; save it as UTF-8");
    let unit: usize = if [UTF_16LE, UTF_16BE].contains(&encoding) {
        2
    } else {
        1
    };
    let nul = bytes
        .chunks_exact(unit)
        .position(|unit| unit.iter().all(|&byte| byte == 0));
    if let Some(offset) = nul.map(|index| index * unit) {
        let (before, _) = encoding.decode_without_bom_handling(&bytes[..offset]);
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let message = format!(
            "the byte at offset {offset} is NUL (0x00), which is not text; \
             remove it, or save the file as UTF-8"
        );
        return Err(Error::at_line(1 + line_ends, message));
    }
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        bytes = text.ok_or_else(not_text)?.into_owned().into_bytes();
    }
    let mut previous: u8 = 0;
    bytes.retain_mut(|byte| {
        let ends_crlf = std::mem::replace(&mut previous, *byte) == b'\r' && *byte == b'\n';
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !ends_crlf
    });
    let mut text = String::from_utf8(bytes).map_err(|_| not_text())?;
    // DOS ends a file with Ctrl-Z, and some editors add a second byte-order mark.
    text.truncate(text.trim_end_matches('\x1a').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok((text, encoding))
}

/// Any bytes are valid Latin-1, so only the author can tell whether it was another code page.
fn latin_1_guess(text: &str) -> String {
    let mut lines = text.lines().zip(1..);
    let (line, number) = lines.find(|(line, _)| !line.is_ascii()).unwrap_or(("", 1));
    format!(
        "the file is not UTF-8, so it is read as Latin-1; save it as UTF-8 if line {number} is not {}",
        code(line.trim())
    )
}

/// The encoding of a file with no byte-order mark.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let has_zeros = memchr::memchr_iter(0, bytes).nth(1).is_some();
    if has_zeros && is_utf_16(bytes, u16::from_le_bytes) {
        UTF_16LE
    } else if has_zeros && is_utf_16(bytes, u16::from_be_bytes) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Whether the zero bytes are the high halves of ASCII, and not strays in another encoding. Then
/// most of the text is ASCII or, in another script, most of what looks like a blank is one.
fn is_utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let is_blank = |byte: &u8| matches!(byte, b' ' | b'\n' | b'\r');
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    let ascii = units.filter_map(|unit| u8::try_from(unit).ok().filter(|&byte| byte != 0));
    4 * ascii.clone().count() > bytes.len()
        || 2 * ascii.filter(is_blank).count() > bytes.iter().copied().filter(is_blank).count()
}

/// What to call the file that [`read`] reads.
pub(super) fn name(path: &Path) -> String {
    match &*path.to_string_lossy() {
        "-" => "stdin".to_owned(),
        path => printable(path),
    }
}
