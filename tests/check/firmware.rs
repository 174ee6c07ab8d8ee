//! The stock firmware passes, and copies with one change each do not.

use crate::{Folder, list};

#[test]
#[ignore = "slow; .ci/run runs it"]
fn the_stock_firmware_passes_and_every_handler_fires_or_says_why_not() {
    let findings = Folder::new().findings("");
    assert_eq!(findings["status"], "passed", "{findings:#}");
    assert!(list(&findings["warnings"]).is_empty(), "{findings:#}");
    for handler in list(&findings["covered"]["never_fired"]) {
        assert_eq!(handler["file"], "firmware/extras.smau");
        assert!(handler["reason"].is_string());
    }
    // By arguments: 5 functions take one, 10 two and 6 three. Two left sides have one operand and
    // the third has two. n operands share rays in Bell(n) ways. Four commands assign nothing.
    let bell = [1, 1, 2, 5, 15, 52];
    let functions = [(1, 5), (2, 10), (3, 6)];
    let aliasings: u32 = functions
        .iter()
        .map(|&(n, count)| count * (2 * bell[n + 1] + bell[n + 2]))
        .sum();
    let what = findings["covered"]["parts"][0]["groups"][0]["what"]
        .as_str()
        .unwrap();
    assert!(
        what.contains(&format!(
            "{} forms in {} aliasings",
            3 * 21 + 4,
            aliasings + 4
        )),
        "{what}"
    );
}

#[test]
fn a_pop_on_the_real_channel_fails_only_where_operands_share_a_ray() {
    let folder = Folder::copy_of("firmware").changed("writing.smau", "SendToS_0", "SendTo_0");
    let failure = folder.fails("--firmware .", "conflict");
    assert_eq!(failure["program"], "x(0) = Value(x); .;");
    assert_eq!(failure["inputs"]["x"].as_str().unwrap().len(), 1);
}

#[test]
fn a_wrong_result_is_found_and_replayed() {
    let folder = Folder::copy_of("firmware").changed("compare.smau", "Outcome = 2", "Outcome = 1");
    let failure = folder.fails("--firmware .", "wrong-result");
    assert_eq!(
        failure["error"]["message"],
        r#"`x` holds "1", and should hold "2""#
    );
    if cfg!(unix) {
        assert_eq!(folder.replay(&failure)["rays"]["x"], "1");
    }
}

#[test]
fn a_driver_in_the_firmware_folder_is_checked_as_one() {
    let folder = Folder::of_protocol(
        "SendTo_0 x (/# go #/, 1); .;",
        "cell:\n(/# go #/, it), rv = ChrEmpty\n",
    );
    assert_eq!(
        folder.fails("--firmware .", "no-handler")["inputs"]["x"],
        "a"
    );
}
