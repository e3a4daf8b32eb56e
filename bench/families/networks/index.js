// Compositions whose proof needs all their components. Each generator takes a size and whether to have a deep bug, and gives files by name.
import { dag, grid, philosophers, pipeline, replicas, ring, sumTree, tokenRing, tree } from './ground.js';
import { chain, hub, messageRing, relay, sensorTree } from './quantified.js';
import { station } from './station.js';

export const NETWORKS = {
  chain,
  replicas,
  'sensor-tree': sensorTree,
  tree,
  'message-ring': messageRing,
  ring,
  station,
  relay,
  hub,
  'sum-tree': sumTree,
  'token-ring': tokenRing,
  pipeline,
  grid,
  dag,
  philosophers,
};
