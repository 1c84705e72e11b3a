"""The JAX back end: whole-array programs, vmapped over graphs, trees and k, and sharded over devices."""
