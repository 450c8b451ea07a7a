(** The two functions as OCaml. Numbers stay Coq's own, so no arithmetic is swapped for another. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Quorate Require Import Compare.

(** Under its own name it would be renamed, to make way for the comparison of numbers. *)
Definition compare_commits := compare.

Extraction "model.ml" verify compare_commits.
