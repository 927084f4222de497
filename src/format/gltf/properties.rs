//! `EXT_structural_metadata`: property attributes and property tables, and attributes of no class.

use std::fmt;

use super::document::Document;
use super::extensions::METADATA;
use super::files::Files;
use super::primitive::Loader;
use super::vertices::{Stored, Vertices};
use crate::base::WarningCode::ColumnDropped;
use crate::base::{ErrorKind, List, Result, Shared, Warnings, ensure, error, warning};
use crate::cloud::Place;
use crate::cloud::table::values::Values;
use crate::format::fields::{Dictionary, member, required, required_unsigned};
use crate::format::metadata::{ClassProperty, Schema};
use crate::json::{self, Json, Scanner, without_byte_order_mark};

const WHAT: &str = "the glTF's metadata";

#[derive(Clone)]
pub(super) struct Property<'t> {
    /// A JSON string.
    pub name: Json<'t>,
    pub values: Shared<Values>,
}

pub(super) struct PropertyTable<'t> {
    pub count: u32,
    pub properties: List<Property<'t>>,
}

/// The extension at the top of the glTF.
pub(super) struct Metadata<'t> {
    /// There is none if it cannot be read, or is not wanted.
    schema: Option<Schema<'t>>,
    property_attributes: List<Json<'t>>,
    /// Each with what it holds, once a feature id has named it.
    property_tables: List<(Json<'t>, Option<Shared<PropertyTable<'t>>>)>,
}

/// Makes a warning of any fault in the schema, since the points and their attributes do without.
fn or_unread<T>(read: Result<T>, warnings: &mut Warnings) -> Result<Option<T>> {
    match read {
        Err(fault) if !matches!(fault.kind(), ErrorKind::Limit | ErrorKind::OutOfMemory) => {
            warning!(warnings, SchemaUnread, "the metadata schema is not read: {fault}");
            Ok(None)
        }
        read => read.map(Some),
    }
}

/// The text that `schemaUri` names, if the glTF has no schema of its own.
pub(super) fn outside_schema(
    document: &Document<'_>,
    files: &mut Files<'_>,
    warnings: &mut Warnings,
) -> Result<Option<Place>> {
    let extension = member(document.extensions, METADATA);
    let Some([None, Some(uri)]) = extension.map(|it| it.pick(["schema", "schemaUri"])) else {
        return Ok(None);
    };
    let Some(text) = or_unread(files.get(uri, None), warnings)? else { return Ok(None) };
    let repaired = json::repair(text.bytes(&[]), "the schema", &document.budget, warnings)?;
    repaired.map_or(Ok(text), Place::of).map(Some)
}

impl<'t> Metadata<'t> {
    pub fn new(
        document: &Document<'t>,
        outside_schema: Option<&'t [u8]>,
        is_wanted: bool,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (budget, extension) = (&document.budget, member(document.extensions, METADATA));
        let [schema, attributes, tables] = extension
            .map_or([None; 3], |it| it.pick(["schema", "propertyAttributes", "propertyTables"]));
        let outside = outside_schema.map(|text| {
            let mut scanner = Scanner::new(without_byte_order_mark(text));
            scanner.value().and_then(|schema| scanner.finish().map(|()| schema))
        });
        let schema = match schema.filter(|_| is_wanted).map(Ok).or(outside) {
            Some(json) => or_unread(json.and_then(|json| Schema::new(json, budget)), warnings)?,
            None if is_wanted
                && extension.is_some()
                && member(extension, "schemaUri").is_none() =>
            {
                or_unread(Err(error!(Malformed, "{METADATA} has none")), warnings)?
            }
            None => None,
        };
        let items = |array: Option<Json<'t>>| array.into_iter().flat_map(Json::items);
        Ok(Self {
            schema,
            property_attributes: List::collect(items(attributes), budget, WHAT)?,
            property_tables: List::collect(items(tables).map(|table| (table, None)), budget, WHAT)?,
        })
    }
}

/// Reads one property from its class's definition and its own.
type Read<'r, 'l, 't> =
    &'r mut dyn FnMut(&mut Loader<'l, 't>, ClassProperty<'t>, Json<'t>) -> Result<Values>;

impl<'l, 't> Loader<'l, 't> {
    /// A primitive's property attributes, and then the attributes that nothing has claimed.
    pub fn attribute_properties(
        &mut self,
        extensions: Option<Json<'t>>,
        vertices: &mut Vertices<'t>,
    ) -> Result<List<Property<'t>>> {
        let budget = &self.accessors.buffers.document.budget;
        let mut properties = List::new(budget, WHAT);
        if self.options.skip_batch_table {
            return Ok(properties);
        }
        let indices = member(member(extensions, METADATA), "propertyAttributes");
        for index in indices.into_iter().flat_map(Json::items) {
            self.or_drop(ColumnDropped, &format_args!("property attribute {index}"), |loader| {
                let all = &loader.metadata.property_attributes;
                let found = index.unsigned().and_then(|index| all.get(index as usize));
                let found = *found.ok_or_else(|| error!(Malformed, "there are {}", all.len()))?;
                loader.instance(found, &mut properties, &mut |loader, property, own| {
                    let name = required(own.member("attribute"), "attribute")?.keyword();
                    let Stored { array, normalized } =
                        vertices.get(&name, &mut loader.accessors)?;
                    let property = property.overridden_by(own);
                    let values =
                        property.in_attribute(array, normalized, budget, loader.warnings)?;
                    vertices.claim(&name);
                    Ok(values)
                })
            })?;
        }
        for name in vertices.unclaimed() {
            self.add(name, &mut properties, |loader| {
                let Stored { array, normalized } =
                    vertices.get(&name.keyword(), &mut loader.accessors)?;
                let components = array.format.components;
                ensure!(
                    components <= 16,
                    Malformed,
                    "it has {components} components, more than a matrix"
                );
                let property = ClassProperty::bare(name, array.format, normalized);
                property.in_attribute(array, normalized, budget, loader.warnings)
            })?;
        }
        Ok(properties)
    }

    /// The property table at an index. Only a fault in its `count` makes it unusable.
    pub fn property_table(&mut self, index: u32) -> Result<Shared<PropertyTable<'t>>> {
        let (document, input) = (self.accessors.buffers.document, self.accessors.buffers.input);
        let all = &self.metadata.property_tables;
        let table = match all.get(index as usize) {
            Some((_, Some(table))) => return Ok(table.clone()),
            Some((table, None)) => *table,
            None => return Err(error!(Malformed, "there are {}", all.len())),
        };
        document.look_at(table)?;
        let count = required_unsigned(table.member("count"), "count")?;
        let limit = self.options.point_limit();
        ensure!(
            count <= limit,
            Limit,
            "it has {count} rows, past the limit of {limit}; set max_points in the options to raise it"
        );
        let mut properties = List::new(&document.budget, WHAT);
        self.or_drop(ColumnDropped, &format_args!("the properties of table {index}"), |loader| {
            loader.instance(table, &mut properties, &mut |loader, property, own| {
                let mut view = |index| {
                    let place = loader.accessors.buffers.view(index)?.place;
                    document.spend(place.len() as u64).map(|()| place)
                };
                property.in_table(own, count, &mut view, input, &document.budget, loader.warnings)
            })
        })?;
        let table = document.budget.share(PropertyTable { count, properties }, WHAT)?;
        Ok(self.metadata.property_tables[index as usize].1.insert(table).clone())
    }

    /// Adds the properties of a table or a property attribute, and then the defaults of those that
    /// it leaves out of its class.
    fn instance(
        &mut self,
        instance: Json<'t>,
        properties: &mut List<Property<'t>>,
        read: Read<'_, 'l, 't>,
    ) -> Result<()> {
        let document = self.accessors.buffers.document;
        let Some(schema) = &self.metadata.schema else { return Ok(()) };
        document.look_at(instance)?;
        let [class, own] = instance.pick(["class", "properties"]);
        let class = schema.class(class)?;
        document.look_at(class)?;
        let defined = class.member("properties");
        let defined = Dictionary::new(defined, "its class's properties", &document.budget)?;
        let own = Dictionary::new(own, "properties", &document.budget)?;
        for (name, own) in own.unique_members() {
            self.add(name, properties, |loader| {
                let definition = defined.get(&name.keyword());
                let definition =
                    definition.ok_or_else(|| error!(Malformed, "its class lacks it"))?;
                let property = loader.define(name, definition)?;
                read(loader, property, own)
            })?;
        }
        for (name, definition) in defined.unique_members() {
            if own.find(&name.keyword()).is_none() && definition.member("default").is_some() {
                self.add(name, properties, |it| {
                    it.define(name, definition)?.omitted(&document.budget, it.warnings)
                })?;
            }
        }
        Ok(())
    }

    fn define(&mut self, name: Json<'t>, definition: Json<'t>) -> Result<ClassProperty<'t>> {
        self.metadata.schema.as_mut().expect("the class came from it").property(name, definition)
    }

    fn add(
        &mut self,
        name: Json<'t>,
        properties: &mut List<Property<'t>>,
        read: impl FnOnce(&mut Self) -> Result<Values>,
    ) -> Result<()> {
        let what = fmt::from_fn(|f| write!(f, "the property {name}"));
        let Some(values) = self.or_drop(ColumnDropped, &what, read)? else { return Ok(()) };
        let values = properties.budget().share(values, WHAT)?;
        properties.push(Property { name, values })
    }
}
