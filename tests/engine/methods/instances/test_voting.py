"""The vote, on masks given as the points that they hold."""

import numpy as np

from sam_recon.methods.instances.voting import MaskedPoints, point_groups, unvoted_groups, voted_groups

HOUSE, BARN, TREE = np.arange(20), np.arange(20, 40), np.arange(40, 50)
BOTH, ALL = np.arange(40), np.arange(50)
SOUND = [[HOUSE, BARN]] * 3


def masked(photos, seen=None):
    photo_of = [photo for photo, own in enumerate(photos) for _ in own]
    return MaskedPoints.of(photo_of, [mask for own in photos for mask in own], seen or [ALL] * len(photos), len(ALL))


def buildings(masks, grouping):
    groups = point_groups(masks, grouping.group_of)
    return sorted(np.flatnonzero(groups == group).tolist() for group in np.unique(groups[groups >= 0]))


def test_a_false_mask_gets_no_vote_and_a_merged_one_two():
    masks = masked([*SOUND, [BOTH, TREE]])
    grouping = voted_groups(masks)
    assert grouping.verdicts.tolist() == [1] * 6 + [2, 0]
    assert buildings(masks, grouping) == [HOUSE.tolist(), BARN.tolist()]
    assert buildings(masks, unvoted_groups(masks)) == [BOTH.tolist(), TREE.tolist()]


def test_a_split_roof_stays_one_building():
    masks = masked([*SOUND, [HOUSE[:10], HOUSE[10:], BARN]])
    assert buildings(masks, voted_groups(masks)) == [HOUSE.tolist(), BARN.tolist()]


def test_a_photo_that_does_not_see_a_mask_has_no_vote_and_one_that_does_votes_against():
    photos = [[HOUSE], [HOUSE], [], [], []]
    assert voted_groups(masked(photos, [ALL, ALL, BARN, BARN, BARN])).verdicts.tolist() == [1, 1]
    assert voted_groups(masked(photos)).verdicts.tolist() == [0, 0]


def test_a_merged_mask_that_passes_the_vote_chains_no_buildings():
    halves = [[HOUSE], [BARN]] * 2
    masks = masked([[BOTH], *SOUND, *halves], [ALL] * 4 + [own[0] for own in halves])
    grouping = voted_groups(masks)
    assert grouping.verdicts[0] == 1
    assert buildings(masks, grouping) == [HOUSE.tolist(), BARN.tolist()]


def test_a_point_that_one_mask_takes_in_by_mistake_is_outvoted():
    masks = masked([*SOUND, [np.append(HOUSE, TREE[0]), BARN]])
    assert point_groups(masks, voted_groups(masks).group_of)[TREE[0]] == -1


def test_no_masks_give_no_buildings():
    masks = masked([[], []])
    assert buildings(masks, voted_groups(masks)) == buildings(masks, unvoted_groups(masks)) == []
