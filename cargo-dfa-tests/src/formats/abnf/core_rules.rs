//! The rules that every grammar may use, from appendix B of RFC 5234.

use crate::formats::language::Expr;

pub(super) const NAMES: [&str; 16] = [
    "ALPHA", "BIT", "CHAR", "CR", "CRLF", "CTL", "DIGIT", "DQUOTE", "HEXDIG", "HTAB", "LF", "LWSP",
    "OCTET", "SP", "VCHAR", "WSP",
];

pub(super) fn find(name: &str) -> Option<Expr> {
    let single = |c: char| Expr::set([(c, c)]);
    Some(match &*name.to_ascii_uppercase() {
        "ALPHA" => Expr::set([('A', 'Z'), ('a', 'z')]),
        "BIT" => Expr::set([('0', '1')]),
        "CHAR" => Expr::set([('\x01', '\x7f')]),
        "CR" => single('\r'),
        "CRLF" => Expr::sequence(['\r', '\n'].map(single)),
        "CTL" => Expr::set([('\0', '\x1f'), ('\x7f', '\x7f')]),
        "DIGIT" => Expr::set([('0', '9')]),
        "DQUOTE" => single('"'),
        "HEXDIG" => Expr::set([('0', '9'), ('A', 'F'), ('a', 'f')]),
        "HTAB" => single('\t'),
        "LF" => single('\n'),
        "LWSP" => Expr::sequence([find("CRLF")?.repeat(0, Some(1)), find("WSP")?]).repeat(0, None),
        "OCTET" => Expr::set([('\0', '\u{ff}')]),
        "SP" => single(' '),
        "VCHAR" => Expr::set([('!', '~')]),
        "WSP" => Expr::set([(' ', ' '), ('\t', '\t')]),
        _ => return None,
    })
}
