//! Standard SI that is saved at any moment resumes to the report of an unbroken run, on either engine.

use fastrand::Rng;
use mka::{Checkpoint, CheckpointError, Config, Direct, ErrorKind, Kernel, Machine, Report};

use crate::{config, directly, kind, on_machine, random, seeds};

/// `None` if the run is over.
fn file_of(save: impl FnOnce(&mut Vec<u8>) -> Result<(), CheckpointError>) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    match save(&mut file) {
        Err(CheckpointError::Over) => None,
        saved => saved.map(|()| Some(file)).unwrap(),
    }
}

fn resume(file: &[u8], config: &Config) -> Report {
    let checkpoint = Checkpoint::open(file).unwrap();
    let mut kept = checkpoint.config();
    assert_eq!(kept.max_moments, None);
    (kept.max_moments, kept.threads, kept.block_size) = (config.max_moments, Some(1), Some(3));
    kept.kernel = Kernel::Scalar;
    match checkpoint.is_direct() {
        true => Direct::resume(checkpoint, &kept).unwrap().run(),
        false => Machine::resume(checkpoint, &kept).unwrap().run(),
    }
}

#[test]
fn random_programs_resume_from_any_moment() {
    let mut resumptions = [0, 0];
    for seed in seeds(300) {
        let (program, inputs) = random::case(seed ^ 0xC0FFEE).load();
        let mut rng = Rng::with_seed(seed);
        let whole = config(|config| {
            config.start_instant = rng.u64(..256);
            config.max_commands = Some(rng.u64(1..30));
            config.max_moments = Some(8000);
            config.register_width = [rng.usize(1..24), 300, 300][seed as usize % 3];
        });
        let direct = directly(&program, &inputs, &whole);
        let end = direct.instants / 16;
        let pause = if rng.u8(..4) == 0 {
            end.saturating_sub(rng.u64(..20))
        } else {
            rng.u64(..=end)
        };
        let mut early = whole.clone();
        early.max_moments = Some(pause.max(16));

        let mut engine = Direct::new(&program, &inputs, &early).unwrap();
        let is_late = kind(&engine.run()) == Some(ErrorKind::MaxMoments);
        let file = file_of(|file| engine.save(file));
        assert_eq!(file.is_some(), is_late, "seed {seed}");
        if let Some(file) = file {
            assert_eq!(resume(&file, &whole), direct, "seed {seed}");
            assert_eq!(resume(&file, &early), engine.run(), "seed {seed}");
            resumptions[0] += 1;
        }

        let mut machine = Machine::new(&program, &inputs, &early).unwrap();
        machine.run();
        if let Some(file) = file_of(|file| machine.save(file)) {
            assert_eq!(
                resume(&file, &whole),
                on_machine(&program, &inputs, &whole),
                "seed {seed}"
            );
            resumptions[1] += 1;
        }
    }
    assert!(
        resumptions.iter().all(|&count| count > 200),
        "{resumptions:?}"
    );
}
