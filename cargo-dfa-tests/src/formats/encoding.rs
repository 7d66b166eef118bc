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
            let (text, guess) = decode(bytes)?;
            if let Some(guess) = guess {
                shell.note(format!("{}: {guess}", name(path)));
            }
            Ok(text)
        }
        Ok(_) => Err(Error::usage(format!(
            "the file is past the limit of {max_mib} MiB"
        ))),
        Err(error) => Err(Error::usage(error).context("cannot read the file")),
    }
}

/// The text, and a note if its encoding is a guess. Works in place where it can, since a word list
/// may be large.
fn decode(mut bytes: Vec<u8>) -> Result<(String, Option<String>)> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    let not_text =
        || Error::usage("the file is not text in UTF-8, UTF-16 or Latin-1; save it as UTF-8");
    let unit: usize = if [UTF_16LE, UTF_16BE].contains(&encoding) {
        2
    } else {
        1
    };
    let is_nul = |unit: &[u8]| unit.iter().all(|&byte| byte == 0);
    let nul = memchr::memchr(0, &bytes).and_then(|_| bytes.chunks_exact(unit).position(is_nul));
    if let Some(offset) = nul.map(|index| index * unit) {
        let (before, _) = encoding.decode_without_bom_handling(&bytes[..offset]);
        let message = format!(
            "the byte at offset {offset} is NUL (0x00), which is not text; \
             remove it, or save the file as UTF-8"
        );
        return Err(Error::at_line(last_line(&before), message));
    }
    let stray = first_stray(&bytes).filter(|_| unit == 1);
    if stray.is_some() {
        bytes = with_strays_as_latin_1(&bytes).into_bytes();
    } else if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        bytes = text.ok_or_else(not_text)?.into_owned().into_bytes();
    }
    end_lines_in_lf(&mut bytes);
    let mut text = String::from_utf8(bytes).map_err(|_| not_text())?;
    // DOS ends a file with Ctrl-Z, and some editors add a second byte-order mark.
    text.truncate(text.trim_end_matches('\x1a').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    let guess = match stray {
        Some(line) => Some(format!(
            "line {line} has a byte that is not UTF-8, so each such byte is read as Latin-1; \
             correct it if that line is not {}",
            code(text.lines().nth(line - 1).unwrap_or_default().trim())
        )),
        None => (encoding == WINDOWS_1252).then(|| latin_1_guess(&text)),
    };
    Ok((text, guess))
}

fn end_lines_in_lf(bytes: &mut Vec<u8>) {
    if memchr::memchr(b'\r', bytes).is_none() {
        return;
    }
    let mut previous: u8 = 0;
    bytes.retain_mut(|byte| {
        let ends_crlf = std::mem::replace(&mut previous, *byte) == b'\r' && *byte == b'\n';
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !ends_crlf
    });
}

/// The number of the line on which `text` ends.
fn last_line(text: &str) -> usize {
    1 + text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// The line of the first byte that is not UTF-8, if at least as many chars beyond ASCII are. That is
/// a UTF-8 file with text pasted from another, whereas Latin-1 is UTF-8 only by rare chance.
fn first_stray(bytes: &[u8]) -> Option<usize> {
    str::from_utf8(bytes).err()?;
    let first = bytes.utf8_chunks().next()?;
    let (mut chars, mut strays): (usize, usize) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        chars += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    (chars >= strays).then(|| last_line(first.valid()))
}

fn with_strays_as_latin_1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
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
