//! Writes glTF for the tests and the benchmarks.

use bytemuck::Pod;
use serde_json::{Value, json};

/// Builds a glTF with one buffer. `attribute` and `primitive` change its last primitive.
#[derive(Clone, Debug)]
pub struct GltfWriter {
    pub json: Value,
    pub binary: Vec<u8>,
}

/// What an accessor can hold.
pub trait Element: Pod {
    const COMPONENT_TYPE: u32;
    const COMPONENTS: usize = 1;
}

macro_rules! scalars {
    ($($rust:ty: $code:literal),*) => {
        $(impl Element for $rust {
            const COMPONENT_TYPE: u32 = $code;
        })*
    };
}

scalars!(i8: 5120, u8: 5121, i16: 5122, u16: 5123, u32: 5125, f32: 5126, f64: 5130);

impl<E: Element, const N: usize> Element for [E; N] {
    const COMPONENT_TYPE: u32 = E::COMPONENT_TYPE;
    const COMPONENTS: usize = N;
}

impl Default for GltfWriter {
    fn default() -> Self {
        Self::new()
    }
}

impl GltfWriter {
    /// One node, whose mesh has one POINTS primitive with no attributes yet.
    pub fn new() -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": []}],
            "accessors": [],
            "bufferViews": [],
            "buffers": [{"byteLength": 0}],
        });
        Self { json, binary: Vec::new() }.another()
    }

    /// A glTF whose point `i` is at `(i, 2i, 3i)` once it is turned z-up.
    pub fn line(points: usize) -> Self {
        Self::new().on_a_line(points)
    }

    /// Gives the last primitive the positions of [`Self::line`].
    pub fn on_a_line(self, points: usize) -> Self {
        let at = |i: usize| [1.0, 3.0, -2.0].map(|k: f32| k * i as f32);
        self.attribute("POSITION", &Vec::from_iter((0..points).map(at)))
    }

    /// Adds a POINTS primitive to the mesh.
    pub fn another(mut self) -> Self {
        push(&mut self.json["meshes"][0]["primitives"], json!({"mode": 0, "attributes": {}}));
        self
    }

    /// Sets the value at a JSON pointer, and makes the objects on the way to it.
    pub fn set(mut self, pointer: &str, value: Value) -> Self {
        let place =
            pointer.split('/').skip(1).fold(&mut self.json, |place, key| match key.parse() {
                Ok::<usize, _>(index) => &mut place[index],
                Err(_) => &mut place[key],
            });
        *place = value;
        self
    }

    /// Like [`Self::set`], inside the last primitive.
    pub fn primitive(self, pointer: &str, value: Value) -> Self {
        let last = self.json["meshes"][0]["primitives"].as_array().unwrap().len() - 1;
        self.set(&format!("/meshes/0/primitives/{last}{pointer}"), value)
    }

    /// Adds a buffer view, and gives its index.
    pub fn view<T: Pod>(&mut self, values: &[T]) -> usize {
        let offset = self.binary.len().next_multiple_of(8);
        self.binary.resize(offset, 0);
        self.binary.extend_from_slice(bytemuck::cast_slice(values));
        self.json["buffers"][0]["byteLength"] = json!(self.binary.len());
        let view = json!({"buffer": 0, "byteOffset": offset, "byteLength": size_of_val(values)});
        push(&mut self.json["bufferViews"], view)
    }

    /// Adds an accessor of `count` elements at an offset in a view, and gives its index.
    pub fn accessor_in<E: Element>(&mut self, view: usize, offset: usize, count: usize) -> usize {
        let kind = match E::COMPONENTS {
            1 => "SCALAR",
            9 => "MAT3",
            16 => "MAT4",
            components => &format!("VEC{components}"),
        };
        let accessor = json!({
            "bufferView": view, "byteOffset": offset, "count": count,
            "componentType": E::COMPONENT_TYPE, "type": kind,
        });
        push(&mut self.json["accessors"], accessor)
    }

    pub fn accessor<E: Element>(&mut self, values: &[E]) -> usize {
        let view = self.view(values);
        self.accessor_in::<E>(view, 0, values.len())
    }

    pub fn attribute<E: Element>(mut self, name: &str, values: &[E]) -> Self {
        let accessor = self.accessor(values);
        self.primitive(&format!("/attributes/{name}"), json!(accessor))
    }

    /// Marks the last accessor as normalised.
    pub fn normalized(self) -> Self {
        let last = self.json["accessors"].as_array().unwrap().len() - 1;
        self.set(&format!("/accessors/{last}/normalized"), json!(true))
    }

    pub fn indices<E: Element>(mut self, indices: &[E]) -> Self {
        let accessor = self.accessor(indices);
        self.primitive("/indices", json!(accessor))
    }

    pub fn material(mut self, material: Value) -> Self {
        let index = push(&mut self.json["materials"], material);
        self.primitive("/material", json!(index))
    }

    /// Sets a member of the top-level `EXT_structural_metadata`.
    pub fn metadata(self, pointer: &str, value: Value) -> Self {
        self.set(&format!("/extensions/EXT_structural_metadata{pointer}"), value)
    }

    /// Gives the last primitive a property attribute of the class `point`, whose properties are
    /// each in the attribute of their name in capitals.
    pub fn property_attribute(mut self, class: Value) -> Self {
        let attribute = |name: &String| json!({"attribute": format!("_{}", name.to_uppercase())});
        let own = class.as_object().unwrap().keys().map(|name| (name.clone(), attribute(name)));
        let instance = json!({"class": "point", "properties": serde_json::Map::from_iter(own)});
        let index = push(&mut self.extension()["propertyAttributes"], instance);
        self.metadata("/schema/classes/point/properties", class)
            .primitive("/extensions/EXT_structural_metadata/propertyAttributes", json!([index]))
    }

    /// Adds a property table, with a class of its own.
    pub fn table(mut self, count: usize) -> Self {
        let tables = &mut self.extension()["propertyTables"];
        let class = format!("class{}", tables.as_array().map_or(0, Vec::len));
        push(tables, json!({"class": class, "count": count, "properties": {}}));
        self.metadata(&format!("/schema/classes/{class}/properties"), json!({}))
    }

    /// Adds a property to the last table and its class.
    pub fn column<T: Pod>(self, name: &str, definition: Value, values: &[T]) -> Self {
        let table = self.last_table();
        self.metadata(&format!("/schema/classes/class{table}/properties/{name}"), definition)
            .column_view(name, "values", values)
    }

    /// Gives a property of the last table a view, such as its `arrayOffsets`.
    pub fn column_view<T: Pod>(mut self, name: &str, key: &str, values: &[T]) -> Self {
        let (table, view) = (self.last_table(), self.view(values));
        self.metadata(&format!("/propertyTables/{table}/properties/{name}/{key}"), json!(view))
    }

    pub fn strings(self, name: &str, definition: Value, strings: &[&str]) -> Self {
        let offsets = (0..=strings.len()).map(|count| strings[..count].concat().len() as u32);
        self.column(name, definition, strings.concat().as_bytes()).column_view(
            name,
            "stringOffsets",
            &Vec::from_iter(offsets),
        )
    }

    /// Sets the last primitive's `featureIds`.
    pub fn feature_ids(self, sets: Value) -> Self {
        self.primitive("/extensions/EXT_mesh_features/featureIds", sets)
    }

    /// Like [`Self::attribute`], for elements of a multiple of 4 bytes, in a meshopt stream.
    pub fn compressed<E: Element>(mut self, name: &str, values: &[E]) -> Self {
        let view = self.view(&meshopt(bytemuck::cast_slice(values), size_of::<E>()));
        let mut extension = self.json["bufferViews"][view].take();
        (extension["mode"], extension["count"]) = (json!("ATTRIBUTES"), json!(values.len()));
        extension["byteStride"] = json!(size_of::<E>());
        let fallback = push(&mut self.json["buffers"], json!({"byteLength": size_of_val(values)}));
        self.json["bufferViews"][view] = json!({
            "buffer": fallback, "byteLength": size_of_val(values),
            "extensions": {"EXT_meshopt_compression": extension},
        });
        let accessor = self.accessor_in::<E>(view, 0, values.len());
        self.primitive(&format!("/attributes/{name}"), json!(accessor))
    }

    fn extension(&mut self) -> &mut Value {
        &mut self.json["extensions"]["EXT_structural_metadata"]
    }

    fn last_table(&self) -> usize {
        let tables = &self.json["extensions"]["EXT_structural_metadata"]["propertyTables"];
        tables.as_array().unwrap().len() - 1
    }

    pub fn glb(&self) -> Vec<u8> {
        glb(self.json.to_string().as_bytes(), &self.binary)
    }

    /// The JSON form, with the buffer in a data URI.
    pub fn gltf(&self) -> Vec<u8> {
        let data = percent_encoded(&self.binary);
        let uri = json!(format!("data:application/gltf-buffer,{data}"));
        self.clone().set("/buffers/0/uri", uri).json.to_string().into_bytes()
    }
}

/// Adds an item to an array, which it makes if need be, and gives its index.
pub fn push(array: &mut Value, item: Value) -> usize {
    if array.is_null() {
        *array = json!([]);
    }
    let items = array.as_array_mut().unwrap();
    items.push(item);
    items.len() - 1
}

/// A stream of meshopt's first codec that stores every delta in a whole byte.
fn meshopt(elements: &[u8], stride: usize) -> Vec<u8> {
    let (mut stream, mut previous) = (vec![0xa0], vec![0u8; stride]);
    for block in elements.chunks(stride * (8192 / stride / 16 * 16).min(256)) {
        let groups = (block.len() / stride).div_ceil(16);
        for (byte, previous) in previous.iter_mut().enumerate() {
            stream.resize(stream.len() + groups.div_ceil(4), 0xff);
            let end = stream.len() + 16 * groups;
            for element in block.chunks(stride) {
                let delta = element[byte].wrapping_sub(std::mem::replace(previous, element[byte]));
                stream.push(delta << 1 ^ (delta.cast_signed() >> 7).cast_unsigned());
            }
            stream.resize(end, 0);
        }
    }
    stream.resize(stream.len() + stride.max(32), 0);
    stream
}

/// A GLB of these two chunks.
pub fn glb(json: &[u8], binary: &[u8]) -> Vec<u8> {
    let chunk = |kind: &[u8; 4], data: &[u8], filler: u8| {
        let length = data.len().next_multiple_of(4);
        [&(length as u32).to_le_bytes(), kind, data, &[filler; 3][..length - data.len()]].concat()
    };
    let chunks = [chunk(b"JSON", json, b' '), chunk(b"BIN\0", binary, 0)].concat();
    [&b"glTF\x02\0\0\0"[..], &(12 + chunks.len() as u32).to_le_bytes(), &chunks].concat()
}

/// The data of a data URI.
pub fn percent_encoded(bytes: &[u8]) -> String {
    String::from_iter(bytes.iter().map(|byte| format!("%{byte:02x}")))
}
