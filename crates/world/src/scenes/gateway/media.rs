//! Real JPEG and WAV files, in miniature so that a week of them costs little time and memory.

use super::weather::Weather;

/// The picture is a mosaic of flat squares of 8 pixels, which JPEG stores as one number a colour.
const SQUARES: [u8; 2] = [12, 8];
const SAMPLES: u32 = 200;
const SAMPLES_PER_SECOND: u32 = 8000;

/// A square of the camera's view, as brightness, blueness and redness about 0.
fn colour(weather: &Weather, column: u8, row: u8) -> [f64; 3] {
    let light = (weather.sun + 0.4).clamp(0.1, 1.0) * (1.0 - 0.3 * weather.clouds);
    let is_sun = row == 1 && column == (weather.hour - 6.0) as u8 && weather.sun > 0.0 && !weather.raining;
    match row {
        _ if is_sun => [110.0, -70.0, 15.0],
        0..5 => [light * (170.0 + 12.0 * f64::from(row)) - 128.0, 40.0 * (1.0 - weather.clouds), -20.0 * light],
        _ => [light * f64::from(110 + 12 * ((column + row) % 3)) - 128.0, -35.0 * light, -20.0 * light],
    }
}

pub fn jpeg(weather: &Weather) -> Vec<u8> {
    let mut file = vec![0xFF, 0xD8];
    let mut segment = |marker: u8, parts: &[&[u8]]| {
        let body = parts.concat();
        file.extend([0xFF, marker, 0, body.len() as u8 + 2]);
        file.extend(body);
    };
    segment(0xE0, &[b"JFIF\0", &[1, 1, 0, 0, 1, 0, 1, 0, 0]]);
    // Dividing by 8 makes a square's first coefficient its level.
    segment(0xDB, &[&[0], &[8; 64]]);
    segment(0xC0, &[&[8, 0, 8 * SQUARES[1], 0, 8 * SQUARES[0]], &[3, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0]]);
    // Huffman tables: the width of a difference is written in four bits, and the end of a square as one 0.
    segment(0xC4, &[&[0x00, 0, 0, 0, 9], &[0; 12], &[0, 1, 2, 3, 4, 5, 6, 7, 8], &[0x10, 1], &[0; 15], &[0]]);
    segment(0xDA, &[&[3, 1, 0, 2, 0, 3, 0], &[0, 63, 0]]);

    let (mut bits, mut count) = (0_u32, 0);
    let mut write = |value: u32, width: u32| {
        (bits, count) = (bits << width | value & ((1 << width) - 1), count + width);
        while count >= 8 {
            count -= 8;
            let byte = (bits >> count) as u8;
            file.push(byte);
            file.extend((byte == 0xFF).then_some(0));
        }
    };
    let mut before = [0; 3];
    for (row, column) in (0..SQUARES[1]).flat_map(|row| (0..SQUARES[0]).map(move |column| (row, column))) {
        for (level, before) in colour(weather, column, row).into_iter().zip(&mut before) {
            let difference = level as i32 - std::mem::replace(before, level as i32);
            let width = u32::BITS - difference.unsigned_abs().leading_zeros();
            write(width, 4);
            write((difference - i32::from(difference < 0)) as u32, width);
            write(0, 1);
        }
    }
    write(u32::MAX, 7);
    file.extend([0xFF, 0xD9]);
    file
}

/// A moment of a tone that is as loud as the scene.
pub fn wav(decibels: f64) -> Vec<u8> {
    let format = [16, 1 | 1 << 16, SAMPLES_PER_SECOND, SAMPLES_PER_SECOND, 1 | 8 << 16].map(u32::to_le_bytes).concat();
    let header = [&b"RIFF"[..], &(36 + SAMPLES).to_le_bytes(), b"WAVEfmt ", &format, b"data", &SAMPLES.to_le_bytes()];
    let wave = [0.0, 0.7, 1.0, 0.7, 0.0, -0.7, -1.0, -0.7].map(|height| (128.0 + height * decibels) as u8);
    [header.concat(), wave.repeat(SAMPLES as usize / wave.len())].concat()
}
