//! Files as editors save them.

use dvsf_text::{Problem, decode};

#[test]
fn every_encoding_and_line_end_gives_the_same_problem() {
    let clean = "# Dieudonné\nunknowns: x, µ\nequations:\nx' = 2·µ\nµ = t²\n";
    let expected = clean.parse::<Problem>().unwrap().to_string();
    for line_end in ["\n", "\r\n", "\r", " \t\n\n"] {
        let text = clean.replace('\n', line_end);
        let mut files = vec![text.chars().map(|c| c as u8).collect::<Vec<u8>>()];
        for text in [format!("\u{feff}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
            files.push(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
            files.push(text.replace(' ', "\u{a0}").into_bytes());
            files.push([text.as_bytes(), b"\x1a"].concat());
        }
        for file in files {
            assert_eq!(decode(&file).unwrap().parse::<Problem>().unwrap().to_string(), expected, "{file:?}");
        }
    }
}

#[test]
fn a_binary_file_is_named() {
    for (bytes, words) in
        [(&b"\x1f\x8b\x08"[..], "gzip"), (b"\xff\xfe[\0[", "UTF-16"), (b"ELF and\0then", "binary")]
    {
        assert!(decode(bytes).unwrap_err().cause().contains(words), "{words}");
    }
}
