//! Files as people save them.

use encoding_rs::{Encoding, IBM866, KOI8_R, WINDOWS_1251, WINDOWS_1252};

use crate::Folder;

const PROGRAM: &str = "// Приветствие\nOut = Const(Привет, );\nOut() = имя;\n.;\n";

fn utf_16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn legacy(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

fn with_input(bytes: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("p.si", "Out = x; .;").with("t", bytes)
}

#[test]
fn a_source_in_any_unicode_form_and_lay_out() {
    let marked = format!("\u{FEFF}{PROGRAM}");
    let forms = [
        marked.clone().into_bytes(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(PROGRAM, u16::to_le_bytes),
        utf_16(PROGRAM, u16::to_be_bytes),
        PROGRAM.replace('\n', "\r\n").into_bytes(),
        PROGRAM.replace('\n', "\r").into_bytes(),
        PROGRAM.replace(" = ", "\t=\u{A0}").trim_end().into(),
    ];
    for bytes in forms {
        let folder = Folder::new().with("p.si", bytes);
        assert_eq!(folder.printed("run p.si имя=Ада"), "Привет, Ада\n");
    }
}

#[test]
fn an_input_loses_its_mark_and_keeps_the_rest() {
    let text = "a\r\nб\r\0\u{A0}\u{FEFF}\n";
    let marked = format!("\u{FEFF}{text}");
    for bytes in [
        text.into(),
        utf_16(&marked, u16::to_le_bytes),
        marked.into_bytes(),
    ] {
        assert_eq!(
            with_input(bytes).printed("run p.si --file x=t"),
            format!("{text}\n")
        );
    }
}

#[test]
fn a_code_page_is_named_and_then_read() {
    for (encoding, name) in [
        (WINDOWS_1251, "windows-1251"),
        (KOI8_R, "koi8-r"),
        (IBM866, "ibm866"),
    ] {
        let folder = Folder::new().with("p.si", legacy(PROGRAM, encoding));
        folder.check_refusal("run p.si", 2, &format!("--encoding {name}"));
        let found = folder.printed(&format!("run p.si имя=Ада --encoding {name}"));
        assert_eq!(found, "Привет, Ада\n");
    }
    with_input(legacy("\n\ncafé", WINDOWS_1252)).check_refusal(
        "run p.si --file x=t",
        2,
        "(line 3, byte 0xE9); it looks like windows-1252, which reads `café`",
    );
}

#[test]
fn too_short_a_sample_gets_the_candidates() {
    let folder = Folder::new().with("p.si", legacy(".; // de 1 à 10\n", WINDOWS_1252));
    let expected = "to tell what it is: --encoding windows-1252 reads `à`, \
                    --encoding windows-1251 reads `а`, --encoding koi8-r reads `Ю`";
    folder.check_refusal("expand p.si", 2, expected);
}

#[test]
fn one_russian_word_is_enough() {
    for word in ["я", "да", "ёж", "итог", "Ответ", "ПРИВЕТ МИР"] {
        for (encoding, name) in [(WINDOWS_1251, "windows-1251"), (KOI8_R, "koi8-r")] {
            let folder = Folder::new().with("p.si", legacy(&format!(".; // {word}\n"), encoding));
            folder.check_refusal("expand p.si", 2, &format!("--encoding {name}"));
        }
    }
}

#[test]
fn an_encoding_meant_for_an_input_leaves_a_utf_8_source_alone() {
    let folder = Folder::new()
        .with("p.si", PROGRAM)
        .with("t", legacy("Ада", KOI8_R));
    assert_eq!(
        folder.printed("run p.si --file имя=t --encoding koi8-r"),
        "Привет, Ада\n"
    );
}

#[test]
fn a_doubtful_input_is_warned_of() {
    with_input("Ада")
        .mka("run p.si --file x=t --encoding koi8-r")
        .check(0, "looks like UTF-8");
    let folder = with_input(utf_16("text", u16::to_le_bytes));
    let ran = folder.mka("run p.si --file x=t");
    ran.check(0, "looks like UTF-16LE");
    assert_eq!(ran.out, "text\n");
    assert_eq!(
        folder.printed("run p.si --file x=t --encoding utf-8"),
        "t\0e\0x\0t\0\n"
    );
}

#[test]
fn what_is_no_text_is_refused_with_the_cause() {
    let damaged = ["Привет\nмир".as_bytes(), b"\xD0"].concat();
    for (bytes, cause) in [
        (
            &damaged[..],
            "damaged or mixes encodings (line 2, byte 0xD0)",
        ),
        (b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
        (b"\xFF\xFEa\0b", "cut short"),
        (b"PK\x03\x04\0\0\x9C\xFF\0", "is not text"),
    ] {
        with_input(bytes).check_refusal("run p.si --file x=t", 2, cause);
    }
    with_input("").check_refusal("run p.si --file x=.", 2, "cannot read .");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = with_input("");
    let file = std::fs::File::create(folder.0.path().join("t")).unwrap();
    file.set_len((1 << 30) + 1).unwrap();
    folder.check_refusal("run t", 3, "limit of 32 MiB");
    folder.check_refusal("run p.si --file x=t", 3, "limit of 1024 MiB");
}
