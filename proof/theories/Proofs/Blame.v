(** However many are faulty: who is named is guilty, and a fork between whole chains has culprits. *)

From Quorate Require Export Faults.

Section Run.
  Context {run : Run}.
  Hypothesis no_collisions : NoCollisions run.

  Section Honest.
    Hypothesis rules : HonestKeepTheRules run.
    Variables (lower higher : Commit) (m : Member).
    Hypotheses (Vl : Verified run lower) (Vh : Verified run higher).
    Hypotheses (Hm : In m (members run)) (Hhonest : honest run (key m) = true).

    Lemma signer_voted c qc b :
      Verified run c -> In qc (certificates c) -> Certifies qc b -> signed m qc = true ->
      VotedFor run (key m) b.
    Proof. intros V Hqc [Hround Hid] ?. red. rewrite <- Hround, <- Hid. now apply (qc_voted _ _ V). Qed.

    (** An honest member who signed both QCs of a jump vouches that it is none. *)
    Lemma honest_jump b witnesses :
      In b (blocks higher) -> round (committed lower) + 2 < round b ->
      convicts (jump lower higher b witnesses) m = true ->
      forallb (signed m) witnesses = true
      /\ (exists p, Parent run p b /\ round (committed lower) <= round p)
      /\ forall x, In x (blocks lower) \/ In x (blocks higher) ->
                   round x <= round (committed lower) -> RecordChain run x.
    Proof.
      intros Hb Hlate. unfold convicts. simpl. destruct (qc_at _ _) as [qc|] eqn:E; [|easy].
      apply (qc_at_spec Vh) in E as [Hqc Hcertifies]; [|easy]. simpl. tests.
      intros (Hlock & Hjump & ?). split; [easy|].
      destruct (three_chain Vl) as (b1 & b2 & Hthree & Hlast & _ & Hb2 & Htop).
      apply (signer_voted _ _ _ Vl (has_last_qc _ _ Vl) Hlast) in Hlock.
      apply (signer_voted _ _ _ Vh Hqc Hcertifies) in Hjump. split.
      - destruct (rules _ Hhonest) as (_ & preferred & _).
        apply (preferred _ _ _ _ Hthree); eauto using is_made. unfold ThreeChain in Hthree. lia.
      - apply (honest_vote no_collisions rules) in Hlock as [_ ?], Hjump as [_ ?]; eauto using is_made.
        intros x [Hx|Hx] ?.
        + apply (chain_ancestor no_collisions x b2); [apply (in_order Vl); auto | easy].
        + apply (chain_ancestor no_collisions x b); [apply (in_order Vh); auto; lia | easy].
    Qed.

    Lemma honest_not_convicted fault : Found lower higher fault -> convicts fault m <> true.
    Proof.
      intros [p q Hp Hq Hround Hrivals|x y _ _ _ _|b Hb Hlate Hlow|qc Hqc Hlate Hlow|_] H;
        try easy.
      - unfold convicts in H. simpl in H. tests. destruct (rules _ Hhonest) as (once & _).
        apply Hrivals, (once (qc_round p));
          [apply (qc_voted _ _ Vl) | rewrite Hround; apply (qc_voted _ _ Vh)]; easy.
      - apply honest_jump in H as (_ & (p & Hp & ?) & Hchain); [|easy..].
        apply (low_parent run _ _ p) in Hlow; [lia | easy..].
      - apply honest_jump in H as (Hsigned & (p & (Hp & _ & ?) & ?) & _); [|apply (first_in Vh) | easy].
        apply (leading_qc_spec Vh) in Hqc as [Hqc ?]. simpl in Hsigned. rewrite andb_true_r in Hsigned.
        apply (qc_voted _ _ Vh qc m Hqc Hm) in Hsigned.
        replace (qc_block qc) with (id p) in Hsigned by congruence.
        apply (honest_vote no_collisions rules) in Hsigned; [lia | easy..].
    Qed.
  End Honest.

  Lemma no_honest_member_is_named (rules : HonestKeepTheRules run) a b :
    Accepted run a -> Accepted run b ->
    forall kind culprits, compare (members run) a b = Conflict kind culprits ->
    incl culprits (faulty run).
  Proof.
    intros Va%accepted_verified Vb%accepted_verified kind culprits Hcompare m. revert Hcompare.
    assert (Hrelate : forall lower higher side, Verified run lower -> Verified run higher ->
      relate (members run) lower higher side = Conflict kind culprits ->
      In m culprits -> In m (faulty run)).
    { intros lower higher side Vl Vh E Hin.
      pose proof (relate_spec (members run) lower higher side) as H. rewrite E in H.
      apply H in Hin as (Hm & fault & Hfound & Hconvicts). apply filter_In. split; [easy|].
      destruct (honest run (key m)) eqn:Hhonest; [|easy].
      now apply (honest_not_convicted rules _ _ m) in Hfound. }
    destruct (compare_cases (members run) a b) as [[_ ->]|[_ ->]]; now apply Hrelate.
  Qed.

  Definition Proven (lower higher : Commit) : Prop :=
    exists fault p q, Found lower higher fault /\ evidence fault = [p; q]
                      /\ In p (certificates lower) /\ In q (certificates higher).

  (** [thmS5] again, with each appeal to an honest member replaced by the two QCs that hold one. *)
  Lemma descends_or_proven lower higher b :
    Verified run lower -> Verified run higher -> Whole lower -> Whole higher ->
    In b (blocks higher) -> round (committed lower) <= round b ->
    Ancestor run (committed lower) b \/ Proven lower higher.
  Proof.
    intros Vl Vh [_ Hfull] [Hgenesis Hfull']. induction b as [b IH] using round_ind. intros Hb Hround.
    destruct (qc_at higher (round b)) as [q|] eqn:Hq; [|now apply Hfull' in Hq].
    destruct (qc_at_spec Vh _ _ Hb Hq) as (Hqin & ? & ?).
    destruct (N.lt_ge_cases (round (committed lower) + 2) (round b)) as [Hlate|Hearly].
    - assert (Hjump : has_low_parent lower higher b = true -> Proven lower higher).
      { exists (jump lower higher b []), (last_qc lower), q. simpl. rewrite Hq.
        auto using found_jump, (has_last_qc _ _ Vl). }
      unfold has_low_parent in Hjump.
      destruct (first_or_child Vh b Hb) as [->|(p & Hp & Hparent & Hbelow)].
      + rewrite Hgenesis in Hjump. auto.
      + destruct (N.lt_ge_cases (round p) (round (committed lower))) as [|Habove].
        * right. apply Hjump. destruct Hparent as (_ & _ & ->).
          apply existsb_exists. exists p. rewrite in_app_iff. tests. auto.
        * destruct (IH p Hbelow Hp Habove); eauto using through.
    - assert (exists x, In x (blocks lower) /\ round x = round b) as (x & Hx & Hsame).
      { destruct (three_chain Vl) as (b1 & b2 & (_ & _ & ? & ? & _) & _ & ? & ? & _).
        assert (round (committed lower) = round b \/ round b1 = round b \/ round b2 = round b)
          as [|[|]] by lia; eauto using (committed_in Vl). }
      destruct (N.eq_dec (id x) (id b)) as [E|].
      + left. apply no_collisions in E as ->; eauto using is_made.
        apply (in_order Vl); auto using (committed_in Vl).
      + destruct (qc_at lower (round x)) as [p|] eqn:Hp; [|now apply Hfull in Hp].
        destruct (qc_at_spec Vl _ _ Hx Hp) as (Hpin & ? & ?).
        right. exists {| kind := DoubleVote; evidence := [p; q] |}, p, q.
        repeat split; try easy. apply found_votes; congruence.
  Qed.

  Lemma proven_names lower higher side :
    Verified run lower -> Verified run higher -> Proven lower higher ->
    exists kind culprits, relate (members run) lower higher side = Conflict kind culprits
                          /\ power_of (members run) < 3 * power_of culprits.
  Proof.
    intros Vl Vh (fault & p & q & Hfound%faults_spec & Hevidence & Hp & Hq).
    unfold relate. destruct (faults lower higher) as [|first rest]; [easy|].
    unfold blame, is_over_a_third. destruct (find _ _) as [named|] eqn:E.
    - apply find_some in E as [Hnamed E]. tests. do 2 eexists. split; [reflexivity|].
      eapply N.lt_le_trans; [exact E|]. apply N.mul_le_mono_l, power_of_subset.
      intros m _ ?. apply existsb_exists. eauto.
    - apply (find_none _ _ E) in Hfound. tests.
      pose proof (quorums_overlap _ _ _ (qc_quorum _ _ Vl p Hp) (qc_quorum _ _ Vh q Hq)) as Hoverlap.
      rewrite (filter_ext _ (convicts fault)) in Hoverlap; [lia|].
      intros m. unfold convicts. rewrite Hevidence. simpl. now rewrite andb_true_r.
  Qed.

  Lemma accountability a b :
    Accepted run a -> Accepted run b -> Whole a -> Whole b ->
    ~ OnOneChain run (committed a) (committed b) ->
    exists kind culprits, compare (members run) a b = Conflict kind culprits
                          /\ power_of (members run) < 3 * power_of culprits.
  Proof.
    intros Va%accepted_verified Vb%accepted_verified Wa Wb Hfork. unfold OnOneChain in Hfork.
    destruct (compare_cases (members run) a b) as [[Hround ->]|[Hround ->]];
      apply proven_names; try easy.
    - destruct (descends_or_proven b a _ Vb Va Wb Wa (committed_in Va) Hround); tauto.
    - destruct (descends_or_proven a b _ Va Vb Wa Wb (committed_in Vb) Hround); tauto.
  Qed.
End Run.
