//! Pulling up a plant in the real window.

use crate::desktop::Desktop;
use crate::program::Folder;

#[test]
fn a_plant_is_pulled_up_taken_apart_and_put_back_and_the_results_do_not_change() {
    let folder = Folder::with_small_plot();
    let mut desktop = Desktop::open(&folder, "small.ron --at 2009-04-25");
    desktop.act("key x");
    desktop.wait_for("plant in hand");
    desktop.act("key z");
    desktop.wait_for("plant taken apart");
    desktop.act("key Up");
    desktop.wait_for("phytomer ");

    // It stays in the hand through a season, from before it has come up.
    desktop.act("key Home");
    desktop.wait_for("2008-10-15, paused");
    desktop.act("key End");
    desktop.wait("the end", |desktop| {
        desktop.date().starts_with("2009-06") && desktop.title().contains("paused")
    });
    desktop.act("key z");
    desktop.wait_for("plant in hand");
    desktop.act("key ctrl+e");
    folder.succeed("run small.ron --out run");
    for table in ["daily.csv", "organs.csv"] {
        let [window, run] = ["small-tables", "run"].map(|at| folder.read(&format!("{at}/{table}")));
        assert!(window == run, "{table} differs");
    }

    desktop.act("key x");
    desktop.wait("an empty hand", |desktop| {
        !desktop.title().contains("plant")
    });
}
