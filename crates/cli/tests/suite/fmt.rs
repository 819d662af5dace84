//! `milieu fmt`.

use crate::Folder;

const UNTIDY: &str = "function main() {\n@init() { x=1 } // one\n      }\n";
const TIDY: &str = "function main() {\n  @init() { x = 1 } // one\n}\n";
const BROKEN: &str = "function main( {\n      x";

#[test]
fn files_are_laid_out_in_place_and_keep_their_line_endings() {
    let folder = Folder::of_texts(&[("a.ini", UNTIDY), ("b.ini", &UNTIDY.replace('\n', "\r\n")), ("c.lucx", "  1")]);
    assert_eq!(folder.milieu("fmt a.ini b.ini c.lucx"), (0, String::new(), String::new()));
    assert_eq!(["a.ini", "b.ini", "c.lucx"].map(|name| folder.read(name)), [TIDY, &TIDY.replace('\n', "\r\n"), "1\n"]);
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 3, "no draft is left behind");
    assert_eq!(folder.milieu("fmt --check a.ini b.ini c.lucx").0, 0);
}

#[test]
fn a_check_lists_the_untidy_files_and_changes_none() {
    let folder = Folder::of_texts(&[("a.ini", TIDY), ("b.ini", UNTIDY)]);
    assert_eq!(folder.milieu("fmt --check a.ini b.ini"), (1, "b.ini\n".into(), String::new()));
    assert_eq!(folder.read("b.ini"), UNTIDY);
}

#[test]
fn a_broken_file_is_untouched_and_does_not_stop_the_others() {
    let folder = Folder::of_texts(&[("a.ini", BROKEN), ("b.ini", UNTIDY), ("c.txt", UNTIDY)]);
    let (exit, _, stderr) = folder.milieu("fmt a.ini b.ini");
    assert!(exit == 1 && stderr.contains("a.ini:1:"), "{stderr}");
    assert_eq!([folder.read("a.ini"), folder.read("b.ini")], [BROKEN, TIDY]);
    assert_eq!((folder.milieu("fmt c.txt").0, folder.milieu("fmt c.txt --lang ini").0), (2, 0));
    assert_eq!(folder.read("c.txt"), TIDY);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link() {
    let folder = Folder::of_texts(&[("a.ini", UNTIDY)]);
    let link = folder.0.path().join("link.ini");
    std::os::unix::fs::symlink("a.ini", &link).unwrap();
    assert_eq!(folder.milieu("fmt link.ini").0, 0);
    assert!(link.is_symlink() && folder.read("a.ini") == TIDY);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_file_as_it_was() {
    let untidy = format!("x where\n{}x = 1;\nend\n", "// A comment that wants indenting.\n".repeat(200));
    let folder = Folder::of_texts(&[("a.lucx", &untidy)]);
    let (exit, _, stderr) = folder.milieu_after("trap '' XFSZ && ulimit -f 1", "fmt a.lucx");
    assert!(exit == 2 && stderr.contains("cannot write a.lucx"), "{exit} {stderr}");
    assert_eq!((folder.read("a.lucx"), std::fs::read_dir(&folder.0).unwrap().count()), (untidy, 1));
}

#[test]
fn a_byte_order_mark_in_the_middle_is_white_space() {
    let folder = Folder::of_texts(&[("a.lucx", "x where\nx = 1;\n\u{feff}end\n")]);
    assert_eq!(folder.milieu("fmt a.lucx").0, 0);
    assert_eq!(folder.read("a.lucx"), "x where\n  x = 1;\nend\n");
}
