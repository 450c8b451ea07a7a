(** How two commits of one epoch relate, and who is to blame if they conflict. Where the Rust looks a
    record up by its round, this tries them all. *)

From Quorate Require Export Verify.

(** * What a bundle shows *)

Definition first_block (commit : Commit) : Block := hd (committed commit) (blocks commit).

Definition qc_at (commit : Commit) (r : Round) : option QC :=
  find (fun qc => qc_round qc =? r) (certificates commit).

(** The QC before the first block, if there is one. No hash binds the round that it states. *)
Definition leading_qc (commit : Commit) : list QC :=
  filter (fun qc => qc_round qc <? round (first_block commit)) (certificates commit).

(** The records that each make the round and id of a block known. *)
Definition known (commit : Commit) : list Rec := map Q (leading_qc commit) ++ map B (blocks commit).

(** * Faults *)

Inductive Kind := DoubleVote | BrokenLock | Diverged.

(** Whoever signed all of the [evidence] is guilty. With no evidence, nobody is. *)
Record Fault := { kind : Kind; evidence : list QC }.

Definition convicts (fault : Fault) (member : Member) : bool :=
  match evidence fault with [] => false | qcs => forallb (signed member) qcs end.

Definition are_rivals (ours theirs : Rec) : bool :=
  (round_of ours =? round_of theirs) && negb (id_of ours =? id_of theirs).

(** Against [VotesOnlyOnceRule]. *)
Definition signed_twice (a b : Commit) : list Fault :=
  map (fun '(ours, theirs) => {| kind := DoubleVote; evidence := [ours; theirs] |})
    (filter (fun '(ours, theirs) => are_rivals (Q ours) (Q theirs))
       (list_prod (certificates a) (certificates b))).

(** Against [lemmaS2], whether or not the QCs are there. *)
Definition two_blocks_in_a_round (a b : Commit) : list Fault :=
  if existsb (fun ours => existsb (are_rivals ours) (known b)) (known a)
  then [{| kind := DoubleVote; evidence := [] |}]
  else [].

Section BrokenLocks.
  Variables lower higher : Commit.
  Let e := round (committed lower).

  Definition is_late (block : Block) : bool := e + 2 <? round block.

  (** Genesis, a block of a round below [e], or the parent of a block of round [e] or less. *)
  Definition has_low_parent (block : Block) : bool :=
    match parent block with
    | None => true
    | Some hash =>
        existsb (fun other => (id other =? hash) && (round other <? e)
                              || names (parent other) hash && (round other <=? e))
          (blocks lower ++ blocks higher)
    end.

  Definition jump (block : Block) (witnesses : list QC) : Fault :=
    {| kind := BrokenLock;
       evidence := match qc_at higher (round block) with
                   | Some qc => last_qc lower :: qc :: witnesses
                   | None => []
                   end |}.

  (** Against [PreferredRoundRule]. On a leading QC's word, only its own signers are blamed. *)
  Definition broken_locks : list Fault :=
    map (fun block => jump block [])
      (filter (fun block => is_late block && has_low_parent block) (blocks higher))
    ++ map (fun qc => jump (first_block higher) [qc])
         (filter (fun qc => is_late (first_block higher) && (qc_round qc <? e)) (leading_qc higher)).
End BrokenLocks.

Definition diverged (lower higher : Commit) : list Fault :=
  if follows (committed lower) (committed higher) then [] else [{| kind := Diverged; evidence := [] |}].

Definition faults (lower higher : Commit) : list Fault :=
  signed_twice lower higher ++ two_blocks_in_a_round lower higher
  ++ broken_locks lower higher ++ diverged lower higher.

(** * Comparison *)

Inductive Side := SideA | SideB.

Inductive Relation :=
  | Conflict (kind : Kind) (culprits : list Member)
  | Same
  | Extends (higher : Side)
  | Unlinked.

(** The first fault that convicts more than a third gives the kind, and then all of them give
    culprits. Without such a fault, nobody is named. *)
Definition blame (config : EpochConfig) (first : Fault) (all : list Fault) : Relation :=
  match find (fun fault => is_over_a_third config (filter (convicts fault) config)) all with
  | Some fault =>
      Conflict (kind fault) (filter (fun member => existsb (fun f => convicts f member) all) config)
  | None => Conflict (kind first) []
  end.

(** Whether the lower commit, or a block after it, is on the higher chain or just before it. *)
Definition descends (higher lower : Commit) : bool :=
  existsb (fun block => (round (committed lower) <=? round block)
                        && (existsb (fun other => id other =? id block) (blocks higher)
                            || names (parent (first_block higher)) (id block)))
    (blocks lower).

Definition relate (config : EpochConfig) (lower higher : Commit) (side : Side) : Relation :=
  match faults lower higher with
  | (first :: _) as all => blame config first all
  | [] => if id (committed lower) =? id (committed higher) then Same
          else if descends higher lower then Extends side
          else Unlinked
  end.

Definition compare (config : EpochConfig) (a b : Commit) : Relation :=
  if round (committed b) <? round (committed a)
  then relate config b a SideA
  else relate config a b SideB.
