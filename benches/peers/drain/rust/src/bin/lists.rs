//! The drain workload on hand-written event lists, with a conflict check: `lists N`.

use std::time::Instant;

#[derive(Clone, Copy)]
enum Message {
    Pop,
    Take(u32),
}

fn main() {
    let count: u32 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut symbols: Vec<u32> = (0..count).map(|cell| 1 + cell % 26).chain([0]).collect();
    let mut last_arrival = vec![u64::MAX; symbols.len()];
    // A list for each quarter moment, in a ring.
    let mut due: [Vec<(u32, Message)>; 8] = Default::default();
    due[0].push((0, Message::Pop));
    let (mut now, mut messages, mut sum) = (0u64, 0u64, 0u64);
    let start = Instant::now();
    while due.iter().any(|list| !list.is_empty()) {
        let after = |quarters: u64| ((now + quarters) % 8) as usize;
        let mut arriving = std::mem::take(&mut due[after(0)]);
        for (cell, message) in arriving.drain(..) {
            assert!(std::mem::replace(&mut last_arrival[cell as usize], now) != now);
            messages += 1;
            let symbol = &mut symbols[cell as usize];
            if let Message::Take(taken) = message {
                *symbol = taken;
                continue;
            }
            if cell > 0 {
                due[after(1)].push((cell - 1, Message::Take(*symbol)));
            } else {
                // The first cell stands in for the processor too.
                messages += 1;
                sum = sum.wrapping_mul(31).wrapping_add((*symbol).into());
                due[after(4)].extend((*symbol != 0).then_some((0, Message::Pop)));
            }
            if *symbol != 0 {
                due[after(2)].push((cell + 1, Message::Pop));
            }
        }
        due[after(0)] = arriving;
        now += 1;
    }
    let seconds = start.elapsed().as_secs_f64();
    println!(r#"{{"sum": {sum}, "seconds": {seconds}, "messages": {messages}}}"#);
}
