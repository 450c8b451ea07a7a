(** [same] and [extends] rest on the ids alone. *)

From Quorate Require Export Faults.

Section Run.
  Context {run : Run}.
  Hypothesis no_collisions : NoCollisions run.

  (** Of a block that two bundles share, the parent in one is the parent in the other. *)
  Lemma shared_block lower higher x :
    Verified run lower -> Verified run higher -> round (committed lower) <= round (committed higher) ->
    In x (blocks lower) -> In x (blocks higher) -> round (committed lower) <= round x ->
    Ancestor run (committed lower) (committed higher).
  Proof.
    intros Vl Vh Hround. induction x as [x IH] using round_ind. intros Hl Hh Htail.
    pose proof (committed_in Vl) as Hlower. pose proof (committed_in Vh) as Hhigher.
    destruct (N.le_gt_cases (round x) (round (committed higher))) as [|Habove].
    { apply ancestor_trans with x; [now apply (in_order Vl) | now apply (in_order Vh)]. }
    assert (Hparent : forall c, Verified run c -> In x (blocks c) -> round (committed c) < round x ->
      exists p, In p (blocks c) /\ Parent run p x /\ round (committed c) <= round p < round x).
    { intros c V Hx ?. destruct (three_chain V) as (b1 & b2 & (? & ? & ? & ? & _) & _ & ? & ? & Htop).
      specialize (Htop x Hx). pose proof (committed_in V).
      assert (round x = round b1 \/ round x = round b2) as [E|E] by lia;
        apply (linked_one_per_round _ _ _ (is_linked _ _ V)) in E as ->; try easy;
        [exists (committed c) | exists b1]; do 2 (split; [easy|]); lia. }
    destruct (Hparent lower Vl Hl) as (p & ? & Hp & ? & ?); [lia|].
    destruct (Hparent higher Vh Hh Habove) as (q & ? & Hq & _).
    rewrite <- (one_parent no_collisions _ _ _ Hp Hq) in *. now apply (IH p).
  Qed.

  Lemma relate_is_true lower higher side :
    Verified run lower -> Verified run higher -> round (committed lower) <= round (committed higher) ->
    match relate (members run) lower higher side with
    | Same => committed lower = committed higher
    | Extends s => s = side /\ Ancestor run (committed lower) (committed higher)
                   /\ committed lower <> committed higher
    | _ => True
    end.
  Proof.
    intros Vl Vh Hround. pose proof (relate_spec (members run) lower higher side) as H.
    pose proof (committed_in Vl) as Hlower. pose proof (committed_in Vh) as Hhigher.
    destruct (relate _ _ _ _); try easy.
    - apply no_collisions; eauto using is_made.
    - destruct H as (-> & H & ?). repeat split; [|congruence].
      apply existsb_exists in H as (x & Hx & H). tests. destruct H as [Htail [H|H]].
      + apply existsb_exists in H as (y & Hy & E). tests.
        apply no_collisions in E as ->; eauto using is_made, shared_block.
      + pose proof (first_in Vh). apply ancestor_trans with (first_block higher).
        * apply through with x; [now apply (in_order Vl) | repeat split; eauto using is_made].
        * apply (in_order Vh); auto using (first_lowest Vh).
  Qed.

  Lemma same_and_extends_are_true a b :
    Accepted run a -> Accepted run b ->
    match compare (members run) a b with
    | Same => committed a = committed b
    | Extends SideA => Ancestor run (committed b) (committed a) /\ committed b <> committed a
    | Extends SideB => Ancestor run (committed a) (committed b) /\ committed a <> committed b
    | _ => True
    end.
  Proof.
    intros Va%accepted_verified Vb%accepted_verified.
    destruct (compare_cases (members run) a b) as [[Hround ->]|[Hround ->]].
    - pose proof (relate_is_true b a SideA Vb Va Hround) as H.
      destruct (relate _ _ _ _); try easy. now destruct H as [-> ?].
    - pose proof (relate_is_true a b SideB Va Vb Hround) as H.
      destruct (relate _ _ _ _); try easy. now destruct H as [-> ?].
  Qed.
End Run.
