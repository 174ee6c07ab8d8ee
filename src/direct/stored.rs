//! The direct engine's checkpoints: its strings, and the command that it has come to.

use std::io::Write;

use super::ending::{Cause, Ending, Fault};
use super::ray::FAR;
use super::{Direct, Position, deadline, plan};
use crate::checkpoint::schema::{self, DirectRay, Doom, Engine};
use crate::checkpoint::{self, Checkpoint, CheckpointError, Result, damaged, require};
use crate::firmware::constants::COUNTER_RAY;
use crate::firmware::layout::Origin;
use crate::run::{Config, Inputs};

impl Direct {
    /// Writes a checkpoint of a run that is paused, or that has reached [`Config::max_moments`].
    /// See [`Machine::save`](crate::Machine::save).
    ///
    /// # Errors
    /// If `out` fails, or the run has ended in another way.
    pub fn save(&self, mut out: impl Write) -> Result<()> {
        let mut config = self.config.clone();
        let mut position = schema::Position {
            next: self.place_of(self.position.next),
            last_begun: self.place_of(self.position.current),
            instant: self.position.instant,
            doom: None,
        };
        if let Some(ending) = &self.ending {
            if !self.is_resumable() {
                return Err(CheckpointError::Over);
            }
            config.max_moments = None;
            match ending {
                Ending::Fault(fault) => position.doom = Some(self.name_fault(fault)),
                Ending::Never => position.doom = Some(Doom::NeverEnds),
                // A time that has saturated is past any limit, and cannot be turned back.
                _ if position.instant == u64::MAX => {}
                // The fetch that was too late is done again.
                _ => position.instant -= self.steps[self.position.next].fetch_instants,
            }
        }
        let counts = (
            self.position.instant.min(deadline(&self.config)),
            self.position.commands,
        );
        let mut records =
            checkpoint::begin(&mut out, Engine::Direct, (&self.program, &config), counts)?;
        let rays = self.layout.rays.iter().zip(&self.store.rays.all);
        for (laid, ray) in rays.filter(|(laid, _)| laid.origin == Origin::User) {
            let endless = ray.endless.as_deref();
            records.record(&Some(DirectRay {
                name: laid.shown.clone(),
                cycle: endless.iter().flat_map(|it| it.cycle()).collect(),
                patches: endless.iter().flat_map(|it| it.patches()).collect(),
            }))?;
            records.text(
                endless
                    .map_or(&ray.symbols[..], |it| it.text())
                    .iter()
                    .copied(),
            )?;
        }
        records.record(&None::<DirectRay>)?;
        records.record(&position)?;
        records.finish()
    }

    /// Goes on from a checkpoint of this engine. See [`Machine::resume`](crate::Machine::resume).
    ///
    /// # Errors
    /// If the rest of the file is truncated or damaged, or the run has passed a limit of `config`.
    pub fn resume(mut checkpoint: Checkpoint<'_>, config: &Config) -> Result<Self> {
        checkpoint.check(Engine::Direct, config)?;
        let (records, program) = (&mut checkpoint.records, &checkpoint.program);
        let (mut inputs, mut patched) = (Inputs::new(), Vec::new());
        while let Some(ray) = records.record::<Option<DirectRay>>()? {
            inputs = (inputs.text(&ray.name, records.text()?)).cycle(&ray.name, &ray.cycle);
            patched.extend((!ray.patches.is_empty()).then_some(ray));
        }
        let position: schema::Position = records.record()?;
        checkpoint.records.finish()?;

        let mut direct =
            Self::new(program, &inputs, config).map_err(|it| damaged(&it.to_string()))?;
        let too_many = || checkpoint::too_many_cells(config);
        if direct.ending.is_some() {
            return Err(too_many());
        }
        for DirectRay { name, patches, .. } in patched {
            let ray = direct.find_ray(&name)?;
            for (before, stretch) in patches {
                let is_endless = direct.store.rays.all[ray].endless.is_some();
                require(is_endless && before < FAR, "a patch lies outside its ray")?;
                let stretch = Vec::from_iter(stretch.chars());
                (direct.store.rays.write(ray, before + 1, &stretch)).map_err(|_| too_many())?;
            }
        }
        direct.position = Position {
            next: direct.find_command(position.next)?,
            current: direct.find_command(position.last_begun)?,
            commands: checkpoint.commands,
            instant: position.instant,
        };
        let has_command = direct.position.current < direct.layout.commands.len();
        let has_begun = checkpoint.commands > 0 || position.doom.is_some();
        require(has_command || !has_begun, "its last command does not exist")?;
        direct.ending = position.doom.map(|it| direct.find_doom(it)).transpose()?;
        Ok(direct)
    }

    /// Whether the run is not over, or has only run out of moments.
    pub(crate) fn is_resumable(&self) -> bool {
        (self.ending.as_ref()).is_none_or(|it| self.is_out_of_moments(it))
    }

    fn place_of(&self, step: usize) -> u64 {
        let command = self.layout.commands.get(step);
        command.map_or(plan::size(&self.layout) + 1, |it| it.place)
    }

    fn find_command(&self, place: u64) -> Result<usize> {
        let step = self.layout.commands.partition_point(|it| it.place < place);
        require(
            self.place_of(step) == place,
            "no command starts where it says",
        )
        .map(|()| step)
    }

    fn find_ray(&self, name: &str) -> Result<usize> {
        let found = self.layout.rays.iter().position(|it| it.shown == name);
        found.ok_or_else(|| damaged("it names a ray that its program does not have"))
    }

    fn name_fault(&self, fault: &Fault) -> Doom {
        let name = |ray: usize| (self.layout.rays.get(ray)).map_or(COUNTER_RAY, |it| &it.shown);
        match &fault.cause {
            Cause::NotANumber(ray) => Doom::NotANumber(name(*ray).to_owned(), fault.instants),
            Cause::TooWide(ray) => Doom::TooWide(name(*ray).to_owned(), fault.instants),
            Cause::Function(why) => Doom::Function(why.clone(), fault.instants),
        }
    }

    fn find_doom(&self, doom: Doom) -> Result<Ending> {
        Ok(match doom {
            Doom::NeverEnds => Ending::Never,
            Doom::NotANumber(ray, at) => Ending::fault(Cause::NotANumber(self.find_ray(&ray)?), at),
            Doom::TooWide(ray, at) => Ending::fault(Cause::TooWide(self.find_ray(&ray)?), at),
            Doom::Function(why, at) => Ending::fault(Cause::Function(why), at),
        })
    }
}
