//! A program written against the five public items of c97f070. It must compile and run, unchanged, for ever.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::process::ExitCode;

use phytomer::{Problem, Scenario, Simulation, Tables};

const SCENARIO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/scenario.ron");

// The signatures. `main` reads this process's arguments, so it is run as the program, by the other tests.
const _: fn() -> ExitCode = phytomer::main;
const _: fn(&str) -> Result<Scenario, Problem> = Scenario::load;
const _: fn(Scenario, u64) -> Scenario = Scenario::with_seed;
const _: fn(&Scenario) -> Simulation = Simulation::new;
const _: fn(&mut Simulation) -> Result<(), Problem> = Simulation::run;
const _: fn(&Simulation) -> Tables = Tables::of;
const _: fn(&Tables, &Path) -> Result<(), Problem> = Tables::write;

// The traits, with those that the compiler gave.
const _: () = {
    const fn is_shared<T: Send + Sync + Unpin + 'static>() {}
    const fn is_value<T: Clone + Debug + UnwindSafe + RefUnwindSafe>() {}
    const fn is_compared<T: Eq>() {}
    const fn is_error<T: Error + Display>() {}
    is_shared::<Scenario>();
    is_shared::<Simulation>();
    is_shared::<Tables>();
    is_shared::<Problem>();
    is_value::<Scenario>();
    is_value::<Tables>();
    is_value::<Problem>();
    is_compared::<Tables>();
    is_compared::<Problem>();
    is_error::<Problem>();
};

fn grow(scenario: &Scenario) -> Result<Tables, Problem> {
    let mut simulation = Simulation::new(scenario);
    let grower = std::thread::spawn(move || simulation.run().map(|()| simulation));
    Ok(Tables::of(&grower.join().unwrap()?))
}

#[test]
fn a_season_is_loaded_grown_on_another_thread_and_written() -> Result<(), Box<dyn Error>> {
    let scenario = Scenario::load(SCENARIO)?;
    assert!(format!("{scenario:?}").contains("Spring barley"));
    let tables = grow(&scenario)?;
    assert!(tables == grow(&scenario.clone().with_seed(1))?);
    assert!(tables != grow(&scenario.clone().with_seed(2))?);
    assert!(tables != Tables::of(&Simulation::new(&scenario)));

    let folder = tempfile::tempdir()?;
    tables.clone().write(folder.path())?;
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name));
    assert!(read("daily.csv")?.starts_with("plot,date,gdd,stage,"));
    assert!(read("stages.csv")?.contains("Spring barley,sowing,2006-04-20"));
    assert!(read("organs.csv")?.starts_with("plot,plant,axis,rank,organ,"));
    Ok(())
}

#[test]
fn a_problem_is_an_error_that_says_how_to_mend_it() {
    assert!(Scenario::load("wheat").is_ok());
    let problem = Scenario::load("weat").unwrap_err();
    assert_eq!(problem, problem.clone());
    assert_ne!(problem, Scenario::load("ryce").unwrap_err());
    let error: Box<dyn Error + Send + Sync> = problem.into();
    assert!(error.to_string().contains("did you mean `wheat`?"));
}
