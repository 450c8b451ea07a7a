(** What the theorems assume, and the words in which they are stated. *)

From Quorate Require Export Compare.

(** All that ever happens in one epoch. *)
Record Run := {
  epoch_hash : Hash;
  members : EpochConfig;
  (** Every block that anyone makes, valid or not. *)
  made : Block -> Prop;
  (** Every vote that a key signs: for a round, and for a block's id. *)
  voted : Key -> Round -> Hash -> Prop;
  (** The keys that sign only by the rules. Members who share a key are honest or faulty together. *)
  honest : Key -> bool
}.

Section OneEpoch.
  Variable run : Run.

  (** * Chains *)

  Definition Parent (p b : Block) : Prop := made run p /\ made run b /\ parent b = Some (id p).

  (** [Ancestor a b]: [a] is [b], or the parent ids lead from [b] back to [a]. *)
  Inductive Ancestor (a : Block) : Block -> Prop :=
    | itself : Ancestor a a
    | through p b : Ancestor a p -> Parent p b -> Ancestor a b.

  Definition OnOneChain (a b : Block) : Prop := Ancestor a b \/ Ancestor b a.

  Definition VotedFor (k : Key) (b : Block) : Prop := voted run k (round b) (id b).

  (** A quorum voted for the block, so a QC on it can be made. *)
  Definition Certified (b : Block) : Prop :=
    exists voters, is_quorum (members run) (filter voters (members run)) = true
                   /\ forall m, In m (members run) -> voters m = true -> VotedFor (key m) b.

  (** Records lead from genesis to the block. *)
  Inductive RecordChain : Block -> Prop :=
    | from_genesis b : made run b -> parent b = None -> 0 < round b -> RecordChain b
    | from_qc p b : RecordChain p -> Certified p -> Parent p b -> round p < round b -> RecordChain b.

  (** The QC on [b2] commits [b0]. *)
  Definition ThreeChain (b0 b1 b2 : Block) : Prop :=
    Parent b0 b1 /\ Parent b1 b2 /\ round b1 = round b0 + 1 /\ round b2 = round b0 + 2 /\ Certified b2.

  (** * The rules that an honest key keeps *)

  Definition VotesOnlyOnceRule (k : Key) : Prop :=
    forall r x y, voted run k r x -> voted run k r y -> x = y.

  Definition PreferredRoundRule (k : Key) : Prop :=
    forall b0 b1 b2 later, ThreeChain b0 b1 b2 -> VotedFor k b2 ->
      made run later -> VotedFor k later -> round b2 < round later ->
      exists p, Parent p later /\ round b0 <= round p.

  Definition Complete (k : Key) : Prop :=
    forall r x, voted run k r x -> exists b, round b = r /\ id b = x /\ RecordChain b.

  (** This one is not in the paper. *)
  Definition FollowsRule (k : Key) : Prop :=
    forall p b, Parent p b -> VotedFor k b -> follows p b = true.

  (** * The assumptions *)

  Definition NoCollisions : Prop := forall a b, made run a -> made run b -> id a = id b -> a = b.

  Definition HonestKeepTheRules : Prop :=
    forall k, honest run k = true ->
      VotesOnlyOnceRule k /\ PreferredRoundRule k /\ Complete k /\ FollowsRule k.

  Definition faulty : list Member := filter (fun m => negb (honest run (key m))) (members run).

  (** The paper's [bft-assumption] follows from this. *)
  Definition AtMostAThirdFaulty : Prop := 3 * power_of faulty <= power_of (members run).

  (** A bundle may hold any records at all, but for a forgery: a signature verifies only if the key
      did sign. *)
  Definition Unforged (record : Rec) : Prop :=
    match record with
    | B block => made run block
    | Q qc => forall vote m, In vote (votes qc) -> verifies vote = true ->
                In m (members run) -> voter vote = index m ->
                voted run (key m) (qc_round qc) (qc_block qc)
    end.

  (** [verify] gives this commit for some bundle: full, compact, or anything between. *)
  Definition Accepted (commit : Commit) : Prop :=
    exists records, Forall Unforged records /\ verify (members run) records = Ok commit.
End OneEpoch.

(** The bundle starts at genesis, and leaves no QC out. *)
Definition Whole (commit : Commit) : Prop :=
  parent (first_block commit) = None
  /\ forall block, In block (blocks commit) -> qc_at commit (round block) <> None.

(** * Epochs *)

(** [Trusts epochs anchor n run]: some client that starts from [anchor] comes to trust the members of
    [run] after [n] hand-overs. It may have been shown any bundles, and any of the [epochs]. *)
Inductive Trusts (epochs : Run -> Prop) (anchor : Hash) : nat -> Run -> Prop :=
  | anchored run : epochs run -> epoch_hash run = anchor -> Trusts epochs anchor 0 run
  | handed_over n run commit next :
      Trusts epochs anchor n run -> Accepted run commit ->
      epochs next -> next_epoch (committed commit) = Some (epoch_hash next) ->
      Trusts epochs anchor (S n) next.

Definition NoEpochCollisions (epochs : Run -> Prop) : Prop :=
  forall a b, epochs a -> epochs b -> epoch_hash a = epoch_hash b -> a = b.
