//! Reads a tile's positions and colours, and prints the first few.
//!
//!     cargo run --example read_tile examples/sample.pnts

use std::error::Error;

use pnts::Tile;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: read_tile TILE")?;
    let tile = Tile::open(path)?;

    // The element's type chooses the layout, and pnts converts whatever the file holds.
    let positions: Vec<[f32; 3]> = tile.positions().to_vec()?;
    let colors: Vec<[u8; 3]> = match tile.colors() {
        Some(colors) => colors.to_vec()?,
        None => vec![[0; 3]; positions.len()],
    };

    // Positions are relative to this origin, so that floats can hold them precisely.
    let [x, y, z] = tile.origin();
    println!("{} points around {x:.0} {y:.0} {z:.0}", positions.len());
    for ([x, y, z], [red, green, blue]) in positions.iter().zip(&colors).take(3) {
        println!("{x:.3} {y:.3} {z:.3} #{red:02x}{green:02x}{blue:02x}");
    }
    Ok(())
}
