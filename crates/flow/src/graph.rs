//! The graph of tasks. Equal tasks are one node, and inputs come before what uses them.

use std::collections::HashMap;

use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::store::key::{Input, Key, Recipe};
use crate::task::Task;

pub type TaskId = NodeIndex;

pub struct TaskNode {
    pub task: Box<dyn Task>,
    pub key: Key,
    /// The index of the first stage that asked for the task.
    pub stage: usize,
}

#[derive(Default)]
pub struct TaskGraph {
    graph: DiGraph<TaskNode, ()>,
    by_key: HashMap<Key, TaskId>,
}

impl std::ops::Index<TaskId> for TaskGraph {
    type Output = TaskNode;

    fn index(&self, id: TaskId) -> &TaskNode {
        &self.graph[id]
    }
}

impl TaskGraph {
    pub fn add(&mut self, stage: usize, task: impl Task + 'static, inputs: &[TaskId]) -> TaskId {
        let key = self.recipe_of(&task, inputs).key();
        *self.by_key.entry(key).or_insert_with(|| {
            let id = self.graph.add_node(TaskNode { task: Box::new(task), key, stage });
            // petgraph lists the newest edge first.
            for &input in inputs.iter().rev() {
                self.graph.add_edge(input, id, ());
            }
            id
        })
    }

    fn recipe_of(&self, task: &dyn Task, inputs: &[TaskId]) -> Recipe {
        Recipe {
            kind: task.kind().to_owned(),
            revision: task.revision(),
            parameters: task.parameters(),
            inputs: inputs.iter().map(|&id| self.as_input(id)).collect(),
            family: task.family(),
        }
    }

    pub fn as_input(&self, id: TaskId) -> Input {
        Input { kind: self.kind(id).to_owned(), key: self[id].key }
    }

    pub fn recipe(&self, id: TaskId) -> Recipe {
        self.recipe_of(&*self[id].task, &Vec::from_iter(self.inputs(id)))
    }

    pub fn kind(&self, id: TaskId) -> &'static str {
        self[id].task.kind()
    }

    /// Returns the task's inputs in the order given, including repeats.
    pub fn inputs(&self, id: TaskId) -> impl Iterator<Item = TaskId> {
        self.graph.neighbors_directed(id, Direction::Incoming)
    }

    /// Returns the tasks that have `id` as an input, once for each use.
    pub fn users(&self, id: TaskId) -> impl Iterator<Item = TaskId> {
        self.graph.neighbors_directed(id, Direction::Outgoing)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TaskId> + ExactSizeIterator + use<> {
        self.graph.node_indices()
    }
}
