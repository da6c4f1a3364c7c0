//! The sorts of SMT-LIB that variables range over: numbers, arrays and data types.

use crate::logic::Sort;
use rustc_hash::FxHashMap;

/// The parts of a type, written out. It bounds every recursion on types.
pub(crate) const MAX_WIDTH: usize = 2_000;
/// The measures of a data type with very many constructors would drown the engines.
const MAX_COUNTS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Real,
    Int,
    Bool,
    Array(u32),
    Data(u32),
}

/// One constructor of one data type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Case {
    pub(crate) data: u32,
    pub(crate) tag: u32,
}

/// A number that sums up a value of a recursive type, by recursion on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    /// How often a constructor occurs in it: the length of a list, the nodes of a tree.
    Count(Case),
    /// The sum of all its integers.
    Sum,
}

#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub(crate) name: String,
    /// Each with the name of its selector.
    pub(crate) fields: Vec<(String, Type)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DataType {
    /// As SMT-LIB writes it.
    pub(crate) name: String,
    /// Whether it is an instance of a type with parameters.
    pub(crate) is_instance: bool,
    pub(crate) constructors: Vec<Constructor>,
    /// [`Types::close`] finds the rest.
    pub(super) is_recursive: bool,
    pub(super) is_infinite: bool,
    /// The constructor of its simplest value.
    pub(super) base: u32,
    /// Those that are not always zero.
    measures: Vec<Measure>,
    width: Option<usize>,
}

/// Why types cannot be used.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    Empty(u32),
    TooWide,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    /// The type of the indices, and that of the elements.
    arrays: Vec<[Type; 2]>,
    known: FxHashMap<[Type; 2], u32>,
    pub(crate) data: Vec<DataType>,
    /// The commands of the input that declare them, each on one line.
    pub(crate) declarations: Vec<String>,
}

impl Type {
    /// `None` for an array or a data type.
    pub(crate) fn sort(self) -> Option<Sort> {
        match self {
            Type::Real => Some(Sort::Real),
            Type::Int => Some(Sort::Int),
            Type::Bool => Some(Sort::Bool),
            Type::Array(_) | Type::Data(_) => None,
        }
    }

    pub(crate) fn is_scalar(self) -> bool {
        self.sort().is_some()
    }
}

impl From<Sort> for Type {
    fn from(sort: Sort) -> Type {
        match sort {
            Sort::Real => Type::Real,
            Sort::Int => Type::Int,
            Sort::Bool => Type::Bool,
        }
    }
}

impl DataType {
    pub(crate) fn new(name: String, is_instance: bool) -> DataType {
        DataType { name, is_instance, ..DataType::default() }
    }

    fn field_types(&self) -> impl Iterator<Item = Type> + '_ {
        self.constructors.iter().flat_map(|constructor| &constructor.fields).map(|field| field.1)
    }
}

impl Types {
    pub(crate) fn array(&mut self, index: Type, element: Type) -> Result<Type, Flaw> {
        let width = |part| self.width(part).unwrap_or(1);
        if width(index) + width(element) >= MAX_WIDTH {
            return Err(Flaw::TooWide);
        }
        Ok(Type::Array(*self.known.entry([index, element]).or_insert_with(|| {
            self.arrays.push([index, element]);
            self.arrays.len() as u32 - 1
        })))
    }

    /// The types of an array's indices and elements.
    pub(crate) fn parts(&self, kind: Type) -> Option<[Type; 2]> {
        if let Type::Array(array) = kind { Some(self.arrays[array as usize]) } else { None }
    }

    pub(crate) fn data(&self, kind: Type) -> Option<&DataType> {
        if let Type::Data(data) = kind { Some(&self.data[data as usize]) } else { None }
    }

    /// Empty unless it is a data type.
    pub(crate) fn cases(&self, kind: Type) -> impl Iterator<Item = Case> + use<> {
        let data = if let Type::Data(data) = kind { data } else { 0 };
        let count = self.data(kind).map_or(0, |data| data.constructors.len() as u32);
        (0..count).map(move |tag| Case { data, tag })
    }

    pub(crate) fn constructor(&self, case: Case) -> &Constructor {
        &self.data[case.data as usize].constructors[case.tag as usize]
    }

    pub(crate) fn fields(&self, case: Case) -> impl Iterator<Item = (u32, Type)> + '_ {
        (0..).zip(self.constructor(case).fields.iter().map(|field| field.1))
    }

    pub(super) fn is_recursive(&self, kind: Type) -> bool {
        self.data(kind).is_some_and(|data| data.is_recursive)
    }

    /// The one constructor of a type that is not recursive.
    pub(super) fn record(&self, kind: Type) -> Option<Case> {
        let data = self.data(kind)?;
        self.cases(kind).next().filter(|_| data.constructors.len() == 1 && !data.is_recursive)
    }

    /// False also where that is not plain.
    pub(super) fn is_infinite(&self, kind: Type) -> bool {
        match kind {
            Type::Array(array) => self.is_infinite(self.arrays[array as usize][1]),
            Type::Data(data) => self.data[data as usize].is_infinite,
            _ => kind != Type::Bool,
        }
    }

    pub(crate) fn measures(&self, kind: Type) -> &[Measure] {
        self.data(kind).map_or(&[], |data| &data.measures)
    }

    /// As SMT-LIB writes it.
    pub(crate) fn name(&self, kind: Type) -> String {
        match kind {
            Type::Array(array) => {
                let [index, element] = self.arrays[array as usize].map(|part| self.name(part));
                format!("(Array {index} {element})")
            }
            Type::Data(data) => self.data[data as usize].name.clone(),
            _ => kind.sort().map_or("", Sort::name).into(),
        }
    }

    /// Works out what follows from the constructors of the data types from `first` on.
    pub(crate) fn close(&mut self, first: usize) -> Result<(), Flaw> {
        for data in first..self.data.len() {
            let within = self.within(data, true);
            self.data[data].is_recursive = within.contains(&(data as u32));
        }
        while let Some((data, base, width)) = (first..self.data.len()).find_map(|d| self.ready(d)) {
            let is_infinite = self.data[data].field_types().any(|field| self.is_infinite(field));
            let measures = self.measures_of(data);
            let data = &mut self.data[data];
            (data.base, data.width, data.measures) = (base, Some(width), measures);
            data.is_infinite = is_infinite || data.is_recursive;
            if width > MAX_WIDTH {
                return Err(Flaw::TooWide);
            }
        }
        let empty = (first..self.data.len()).find(|data| self.data[*data].width.is_none());
        empty.map_or(Ok(()), |data| Err(Flaw::Empty(data as u32)))
    }

    /// The base and the width of a type that has none yet, if those of its parts are known. A
    /// recursive type is as wide as its simplest value.
    fn ready(&self, at: usize) -> Option<(usize, u32, usize)> {
        let data = Some(&self.data[at]).filter(|data| data.width.is_none())?;
        let width = |constructor: &Constructor| -> Option<usize> {
            constructor.fields.iter().map(|field| self.width(field.1)).sum()
        };
        let widths = data.constructors.iter().map(width);
        let (least, base) = widths.clone().zip(0..).filter_map(|(w, tag)| Some((w?, tag))).min()?;
        Some((at, base, 1 + if data.is_recursive { least } else { widths.sum::<Option<_>>()? }))
    }

    fn width(&self, kind: Type) -> Option<usize> {
        match kind {
            Type::Array(array) => {
                let [index, element] = self.arrays[array as usize];
                Some(1 + self.width(index)? + self.width(element)?)
            }
            Type::Data(data) => self.data[data as usize].width,
            _ => Some(1),
        }
    }

    /// The data types of the fields, of their fields, and so on.
    fn within(&self, data: usize, enters_arrays: bool) -> Vec<u32> {
        let mut pending: Vec<Type> = self.data[data].field_types().collect();
        let (mut found, mut is_found) = (Vec::new(), vec![false; self.data.len()]);
        while let Some(kind) = pending.pop() {
            match kind {
                Type::Array(array) if enters_arrays => pending.extend(self.arrays[array as usize]),
                Type::Data(data) if !std::mem::replace(&mut is_found[data as usize], true) => {
                    found.push(data);
                    pending.extend(self.data[data as usize].field_types());
                }
                _ => {}
            }
        }
        found
    }

    fn measures_of(&self, data: usize) -> Vec<Measure> {
        let mut within = self.within(data, false);
        within.retain(|other| *other != data as u32);
        within.insert(0, data as u32);
        let kinds = || within.iter().map(|data| Type::Data(*data));
        let is_link = |case: &Case| self.fields(*case).any(|field| self.is_recursive(field.1));
        let cases = kinds().filter(|kind| self.is_recursive(*kind)).flat_map(|k| self.cases(k));
        let mut fields = kinds().flat_map(|kind| self.cases(kind)).flat_map(|c| self.fields(c));
        let sum = fields.any(|field| field.1 == Type::Int).then_some(Measure::Sum);
        cases.filter(is_link).take(MAX_COUNTS).map(Measure::Count).chain(sum).collect()
    }
}
