//! Orders operations so that few values are alive at once.
//!
//! The order is depth first, except that an operation runs as soon as it can end a value's life.

use arrayvec::ArrayVec;

/// An operation, as far as its order is concerned. One without operands is a value in memory.
#[derive(Debug, Clone, Default)]
pub(super) struct Task {
    pub(super) operands: ArrayVec<u32, 3>,
    /// It stores its operand, and gives no value.
    pub(super) is_store: bool,
    /// The value in memory that the store destroys. If it can, the store waits for its last use.
    pub(super) overwrites: Option<u32>,
}

struct Scheduler<'a> {
    tasks: &'a [Task],
    /// The readers of task `n` are `readers[starts[n]..starts[n + 1]]`.
    readers: Vec<u32>,
    starts: Vec<usize>,
    overwriter: Vec<Option<u32>>,
    unread: Vec<u32>,
    is_done: Vec<bool>,
    order: Vec<u32>,
    candidates: Vec<u32>,
}

/// Every task that has operands, each after them. `goals` says which to work towards first.
pub(super) fn order(tasks: &[Task], goals: impl IntoIterator<Item = usize>) -> Vec<u32> {
    let mut scheduler = Scheduler::new(tasks);
    let mut stack = Vec::new();
    for goal in goals {
        stack.push(goal);
        while let Some(&top) = stack.last() {
            let operands = tasks[top].operands.iter().map(|&it| it as usize);
            match operands.filter(|&it| !scheduler.is_done[it]).min() {
                Some(operand) => stack.push(operand),
                None if tasks[top].is_store && !scheduler.is_urgent(top) => drop(stack.pop()),
                None => {
                    scheduler.run(top);
                    stack.pop();
                }
            }
        }
    }
    (0..tasks.len()).for_each(|it| scheduler.run(it));
    scheduler.order
}

impl<'a> Scheduler<'a> {
    fn new(tasks: &'a [Task]) -> Self {
        let mut unread = vec![0; tasks.len()];
        let mut overwriter = vec![None; tasks.len()];
        for (index, task) in tasks.iter().enumerate() {
            task.operands
                .iter()
                .for_each(|&it| unread[it as usize] += 1);
            if let Some(old) = task.overwrites {
                overwriter[old as usize] = Some(index as u32);
            }
        }
        let mut total = 0;
        let ends = unread.iter().chain([&0]).map(|&count| {
            total += count as usize;
            total
        });
        let mut starts: Vec<usize> = ends.collect();
        let mut readers = vec![0; total];
        for (index, task) in tasks.iter().enumerate() {
            for &operand in &task.operands {
                starts[operand as usize] -= 1;
                readers[starts[operand as usize]] = index as u32;
            }
        }
        Self {
            tasks,
            readers,
            starts,
            overwriter,
            unread,
            is_done: tasks.iter().map(|it| it.operands.is_empty()).collect(),
            order: Vec::with_capacity(tasks.len()),
            candidates: Vec::new(),
        }
    }

    /// Runs a task whose operands are done, and then whatever that makes urgent.
    fn run(&mut self, first: usize) {
        if !self.is_done[first] {
            self.finish(first);
        }
        while let Some(next) = self.candidates.pop() {
            if self.is_urgent(next as usize) {
                self.finish(next as usize);
            }
        }
    }

    fn finish(&mut self, index: usize) {
        self.is_done[index] = true;
        self.order.push(index as u32);
        for &operand in &self.tasks[index].operands {
            let operand = operand as usize;
            self.unread[operand] -= 1;
            match self.unread[operand] {
                0 => self.candidates.extend(self.overwriter[operand]),
                1 => self.consider_readers(operand),
                _ => {}
            }
        }
        self.consider_readers(index);
    }

    fn consider_readers(&mut self, index: usize) {
        self.candidates
            .extend(&self.readers[self.starts[index]..self.starts[index + 1]]);
    }

    fn is_urgent(&self, index: usize) -> bool {
        let task = &self.tasks[index];
        let mut operands = task.operands.iter().map(|&it| it as usize);
        if self.is_done[index] || !operands.clone().all(|it| self.is_done[it]) {
            return false;
        }
        match task.is_store {
            true => task
                .overwrites
                .is_none_or(|old| self.unread[old as usize] == 0),
            false => operands.any(|it| self.unread[it] == 1 && !self.tasks[it].operands.is_empty()),
        }
    }
}
