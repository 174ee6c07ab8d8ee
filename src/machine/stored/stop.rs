//! A machine that is settling after its stop, in a checkpoint.

use crate::checkpoint::schema::{Abort, Stop};
use crate::checkpoint::{Names, Result, damaged};
use crate::firmware::tables::Channel;
use crate::machine::fault::{Exhibit, Fault};
use crate::machine::message::Node;
use crate::machine::state::Machine;
use crate::run::ErrorKind;

impl Machine {
    /// `None` while the ROM runs. `rays` has each ray's name.
    pub(super) fn store_stop(&self, rays: &[String], names: &Names<'_>) -> Option<Stop> {
        let abort = self.abort.as_ref().map(|(fault, instant)| Abort {
            instant: *instant,
            why: (fault.kind == ErrorKind::Program).then(|| fault.why.clone()),
            node: fault.node.map(|Node { ray, cell, channel }| {
                (
                    rays[ray.0 as usize].clone(),
                    cell,
                    channel == Channel::Shadow,
                )
            }),
            quoted_ray: fault.quoted.map(|ray| rays[ray.0 as usize].clone()),
            exhibits: Vec::from_iter(
                (fault.exhibits.iter()).map(|it| (names.name_site(it.site), it.role.clone())),
            ),
        });
        self.stopped.map(|_| Stop {
            cells: self.cells_at_stop,
            abort,
        })
    }

    pub(super) fn restore_stop(
        &mut self,
        stop: &Stop,
        stopped: u64,
        names: &Names<'_>,
    ) -> Result<()> {
        self.begin_settling(stopped, stop.cells);
        let Some(abort) = &stop.abort else {
            return Ok(());
        };
        let find_ray = |name: &String| {
            let ray = self.processor.rays.find(name);
            ray.ok_or_else(|| damaged("its fault is on a ray that it does not have"))
        };
        let mut fault = match &abort.why {
            Some(why) => Fault::new(ErrorKind::Program, why),
            None => Fault::new(ErrorKind::MaxCommands, ""),
        };
        if let Some((ray, cell, is_shadow)) = &abort.node {
            let (ray, cell, channel) = (find_ray(ray)?, *cell, Channel::of(*is_shadow));
            fault.node = Some(Node { ray, cell, channel });
        }
        fault.quoted = abort.quoted_ray.as_ref().map(find_ray).transpose()?;
        for (spot, role) in &abort.exhibits {
            fault
                .exhibits
                .push(Exhibit::new(role, names.find_site(*spot)?));
        }
        self.abort = Some((fault, abort.instant));
        self.fault.clone_from(&self.abort);
        Ok(())
    }
}
