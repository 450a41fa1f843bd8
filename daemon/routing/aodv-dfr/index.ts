import { defineVariant } from '../aodv/variant.js';
import { Detours } from './detours.js';
import { DETOUR_PARAMETERS } from './parameters.js';

export default defineVariant({
  name: 'aodv-dfr',
  about: 'AODV with Direction Forwarding: packets go round a broken link in the direction that the reply came from',
  parameters: DETOUR_PARAMETERS,
  // The nodes beside a route learn its direction from the replies that they overhear.
  needs: { gps: true, promiscuous: true },
  extend: (aodv, values, context) => new Detours(aodv, values, context),
});
