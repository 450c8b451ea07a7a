(** What is proven of [verify] (Verify.v) and [compare] (Compare.v), for any number of members, any
    powers and any rounds. Premises.v defines each capitalised word. *)

From Quorate Require Import Premises.
From Quorate Require Safety Blame Links Runs.

(** 1. With at most a third of the power faulty, two accepted bundles, full or compact, commit blocks
    of one chain (the paper's [CommitsDoNotConflict']), and [compare] never says [conflict]. *)
Theorem safety : forall run,
  NoCollisions run -> HonestKeepTheRules run -> AtMostAThirdFaulty run ->
  forall a b, Accepted run a -> Accepted run b ->
    OnOneChain run (committed a) (committed b)
    /\ forall kind culprits, compare (members run) a b <> Conflict kind culprits.
Proof. exact @Safety.safety. Qed.

(** 2. No honest member is named, however many are faulty. *)
Theorem no_honest_member_is_named : forall run,
  NoCollisions run -> HonestKeepTheRules run ->
  forall a b, Accepted run a -> Accepted run b ->
  forall kind culprits, compare (members run) a b = Conflict kind culprits ->
    incl culprits (faulty run).
Proof. exact @Blame.no_honest_member_is_named. Qed.

(** 3. A fork between whole chains is found, and its culprits hold more than a third of the power.
    This needs nobody to be honest. *)
Theorem accountability : forall run,
  NoCollisions run ->
  forall a b, Accepted run a -> Accepted run b -> Whole a -> Whole b ->
  ~ OnOneChain run (committed a) (committed b) ->
    exists kind culprits, compare (members run) a b = Conflict kind culprits
                          /\ power_of (members run) < 3 * power_of culprits.
Proof. exact @Blame.accountability. Qed.

(** 4. [same] and [extends] are true when [compare] says them. Nor does this need anyone honest. *)
Theorem same_and_extends_are_true : forall run,
  NoCollisions run ->
  forall a b, Accepted run a -> Accepted run b ->
    match compare (members run) a b with
    | Same => committed a = committed b
    | Extends SideA => Ancestor run (committed b) (committed a) /\ committed b <> committed a
    | Extends SideB => Ancestor run (committed a) (committed b) /\ committed a <> committed b
    | Conflict _ _ | Unlinked => True
    end.
Proof. exact @Links.same_and_extends_are_true. Qed.

(** 5. Two clients that start from one anchor trust the same validators after [n] hand-overs, if each
    epoch before that kept the assumptions. *)
Theorem epoch_change : forall epochs anchor n,
  NoEpochCollisions epochs ->
  (forall i run, (i < n)%nat -> Trusts epochs anchor i run ->
     NoCollisions run /\ HonestKeepTheRules run /\ AtMostAThirdFaulty run) ->
  forall ours theirs, Trusts epochs anchor n ours -> Trusts epochs anchor n theirs ->
    members ours = members theirs.
Proof. intros. f_equal. eapply Safety.epoch_change; eassumption. Qed.

(** * No theorem is empty *)

(** The premises of 1, 4 and 5 hold in a run with a faulty member, a whole bundle, a compact one,
    and a hand-over. *)
Theorem a_run_with_a_commit : exists run a b,
  NoCollisions run /\ HonestKeepTheRules run /\ AtMostAThirdFaulty run /\ faulty run <> []
  /\ Accepted run a /\ Accepted run b /\ Whole a /\ length (certificates b) = 1%nat
  /\ compare (members run) a a = Same /\ compare (members run) a b = Extends SideB
  /\ exists epochs next, NoEpochCollisions epochs /\ Trusts epochs (epoch_hash run) 1 next
                         /\ forall other, Trusts epochs (epoch_hash run) 0 other -> other = run.
Proof. exact Runs.a_run_with_a_commit. Qed.

(** Those of 2 and 3 hold in a run with a fork. Exactly the faulty members are named, though an
    honest one signed the last QC of both bundles. *)
Theorem a_run_with_a_fork : exists run a b,
  NoCollisions run /\ HonestKeepTheRules run
  /\ Accepted run a /\ Accepted run b /\ Whole a /\ Whole b
  /\ ~ OnOneChain run (committed a) (committed b)
  /\ compare (members run) a b = Conflict BrokenLock (faulty run)
  /\ exists m, In m (members run) /\ honest run (key m) = true
               /\ signed m (last_qc a) = true /\ signed m (last_qc b) = true.
Proof. exact Runs.a_run_with_a_fork. Qed.
