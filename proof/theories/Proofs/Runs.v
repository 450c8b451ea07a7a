(** Two runs that meet the premises. Each has four members of equal power. *)

From Quorate Require Export Basics.

Definition four : EpochConfig := map (fun i => {| index := i; key := i; power := 1 |}) [0; 1; 2; 3].

(** Each block of a run, with its voters. *)
Definition History := list (Block * list N).

Definition run_of (hash : Hash) (history : History) (faulty : list Key) : Run := {|
  epoch_hash := hash;
  members := four;
  made b := exists voters, In (b, voters) history;
  voted k r x := exists b voters, In (b, voters) history /\ In k voters /\ round b = r /\ id b = x;
  honest k := negb (existsb (N.eqb k) faulty)
|}.

Definition qc_on (b : Block) (voters : list N) : Rec :=
  Q {| qc_round := round b; qc_block := id b;
       votes := map (fun i => {| voter := i; verifies := true |}) voters |}.

Definition full : History -> list Rec := flat_map (fun '(b, voters) => [B b; qc_on b voters]).

(** A block whose id is its round, and that hands over to the epoch of hash 2. *)
Definition block (r : Round) (parent : option Hash) : Block :=
  {| id := r; round := r; parent := parent; timestamp := r; size := 0; root := 0;
     next_epoch := Some 2 |}.

(** Rounds 1 and then 2 are committed. Member 3 is faulty. *)
Definition steady : History :=
  [(block 1 None, [0; 1; 2]); (block 2 (Some 1), [1; 2; 3]);
   (block 3 (Some 2), [0; 2; 3]); (block 4 (Some 3), [0; 1; 3])].

(** Members 1 and 2 commit round 1, and then start again from genesis. Member 3 never saw the commit.
    Member 0 did, and votes on the fork once it is certified: it is in both last QCs, and honest. *)
Definition forked : History :=
  [(block 1 None, [0; 1; 2]); (block 2 (Some 1), [0; 1; 2]); (block 3 (Some 2), [0; 1; 2]);
   (block 4 None, [1; 2; 3]); (block 5 (Some 4), [0; 1; 2]); (block 6 (Some 5), [0; 1; 2])].

(** * The premises, case by case *)

(** Tries each entry of a list that is written out. *)
Ltac each H := repeat (destruct H as [H|H]; [try injection H as ? ?; subst|]); [..|destruct H].

Section History.
  Variables (hash : Hash) (history : History) (faulty : list Key).
  Let run := run_of hash history faulty.

  Lemma unforged_block b voters : In (b, voters) history -> Unforged run (B b).
  Proof. now exists voters. Qed.

  Lemma unforged_qc b voters : In (b, voters) history -> Unforged run (qc_on b voters).
  Proof.
    intros H vote m (i & <- & Hi)%in_map_iff _ (j & <- & _)%in_map_iff E. simpl in E. subst j.
    now exists b, voters.
  Qed.

  Lemma certified b voters :
    In (b, voters) history ->
    is_quorum four (filter (fun m => existsb (N.eqb (key m)) voters) four) = true -> Certified run b.
  Proof.
    intros H Hquorum. eexists. split; [exact Hquorum|].
    intros m _ (k & Hk & ->%N.eqb_eq)%existsb_exists. now exists b, voters.
  Qed.

  Lemma is_parent p b ours theirs :
    In (p, ours) history -> In (b, theirs) history -> parent b = Some (id p) -> Parent run p b.
  Proof. repeat split; simpl; eauto. Qed.
End History.

(** Finds the entry that the goal asks for. *)
Ltac entry := repeat (first [left; reflexivity | right]).

Ltac parent_is p := eapply (is_parent _ _ _ p); [entry | entry | reflexivity].

Ltac with_parent history id tactic :=
  let found := eval cbv [history find fst] in (find (fun '(b, _) => N.eqb (Verify.id b) id) history) in
  let found := eval simpl in found in
  match found with Some (?p, _) => tactic p end.

Ltac chain history :=
  match goal with
  | |- RecordChain _ (block _ None) => apply from_genesis; [eexists; entry | easy..]
  | |- RecordChain _ (block _ (Some ?id)) =>
      with_parent history id ltac:(fun p =>
        apply from_qc with p; [chain history | eapply certified; [entry | easy] | parent_is p | easy])
  end.

Ltac no_collisions := intros a b [? Ha] [? Hb]; each Ha; each Hb; easy.

Ltac keep_the_rules history :=
  intros k Hhonest; split; [|split; [|split]];
  [ intros r x y (a & ? & Ha & _ & <- & <-) (b & ? & Hb & _ & Hround & <-); each Ha; each Hb; easy
  | intros b0 b1 b2 later (([? H0] & [? H1] & H01) & (_ & [? H2] & H12) & _)
      (b & voters & Hb & Hk & Hround & _) [? Hlater] (b' & voters' & Hb' & Hk' & Hround' & _) Hafter;
    each H2; each H1; try discriminate H12; each H0; try discriminate H01;
    each Hlater; try discriminate Hafter;
    first
      [ match goal with |- exists p, Parent _ p (block _ (Some ?id)) /\ _ =>
          with_parent history id ltac:(fun p => exists p; split; [parent_is p | easy])
        end
      | each Hb; try discriminate Hround; each Hb'; try discriminate Hround';
        each Hk; try discriminate Hhonest; each Hk'; discriminate ]
  | intros r x (b & ? & Hb & _ & <- & <-); exists b; do 2 (split; [easy|]); each Hb; chain history
  | intros p b ([? Hp] & [? Hb] & Hparent) _; each Hp; each Hb; easy ].

Ltac accept bundle :=
  exists bundle; split; [|reflexivity];
  repeat (apply Forall_cons; [first [eapply unforged_block | apply unforged_qc]; entry|]);
  apply Forall_nil.

(** * The runs *)

Lemma a_run_with_a_commit :
  exists run a b,
    NoCollisions run /\ HonestKeepTheRules run /\ AtMostAThirdFaulty run /\ faulty run <> []
    /\ Accepted run a /\ Accepted run b /\ Whole a /\ length (certificates b) = 1%nat
    /\ compare (members run) a a = Same /\ compare (members run) a b = Extends SideB
    /\ exists epochs next, NoEpochCollisions epochs /\ Trusts epochs (epoch_hash run) 1 next
                           /\ forall other, Trusts epochs (epoch_hash run) 0 other -> other = run.
Proof.
  pose (run := run_of 1 steady [3]). pose (next := run_of 2 [] []).
  eassert (Hours : Accepted run _) by accept (full (firstn 3 steady)).
  eassert (Htheirs : Accepted run _) by accept
    [B (block 2 (Some 1)); B (block 3 (Some 2)); B (block 4 (Some 3));
     qc_on (block 4 (Some 3)) [0; 1; 3]].
  exists run. do 2 eexists.
  split; [no_collisions|]. split; [keep_the_rules steady|]. do 2 (split; [easy|]).
  split; [exact Hours|]. split; [exact Htheirs|].
  split; [split; [easy | intros b H; each H; easy]|]. do 3 (split; [easy|]).
  exists (fun epoch => epoch = run \/ epoch = next), next. repeat split.
  - now intros a b [->| ->] [->| ->].
  - eapply handed_over; [apply (anchored _ _ run); auto | exact Hours | auto | easy].
  - now inversion 1 as [? [->| ->]|].
Qed.

Lemma a_run_with_a_fork :
  exists run a b,
    NoCollisions run /\ HonestKeepTheRules run
    /\ Accepted run a /\ Accepted run b /\ Whole a /\ Whole b
    /\ ~ OnOneChain run (committed a) (committed b)
    /\ compare (members run) a b = Conflict BrokenLock (faulty run)
    /\ exists m, In m (members run) /\ honest run (key m) = true
                 /\ signed m (last_qc a) = true /\ signed m (last_qc b) = true.
Proof.
  pose (run := run_of 1 forked [1; 2]).
  eassert (Hours : Accepted run _) by accept (full (firstn 3 forked)).
  eassert (Htheirs : Accepted run _) by accept (full (skipn 3 forked)).
  exists run. do 2 eexists.
  split; [no_collisions|]. split; [keep_the_rules forked|].
  split; [exact Hours|]. split; [exact Htheirs|].
  do 2 (split; [split; [easy | intros b H; each H; easy]|]).
  split; [intros [H|H]; now inversion H as [|? ? _ (_ & _ & ?)]|]. split; [easy|].
  eexists. split; [left|]; easy.
Qed.
